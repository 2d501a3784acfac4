"""Panel cleans strings with nh3, which has no WebAssembly build. This lets no markup through."""

import html


def clean(text: str) -> str:
    return html.escape(text, quote=False)
