"""``python -m build`` builds the site."""

import argparse
from pathlib import Path

from build.cache import ROOT, BuildError
from build.site import build

parser = argparse.ArgumentParser("python -m build", description="Build the static site.")
parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where to put it (dist)")
parser.add_argument("--dev", action="store_true", help="go on past a module with a syntax error")
args = parser.parse_args()
try:
    build(args.out, lenient=args.dev)
except BuildError as error:
    parser.exit(1, f"{error}\n")
print(f"Built {args.out}")
