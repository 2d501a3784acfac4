import pytest

from tests.browser.harness import wait_for_mark
from tests.browser.straps import fake

SPIES = """{
  globalThis.spied = { tones: 0, locks: 0, said: [] };
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (when) { spied.tones += 1; start.call(this, when); };
  const request = async () => (spied.locks += 1, { release: async () => void (spied.locks -= 1) });
  Object.defineProperty(navigator, "wakeLock", { value: { request } });
  const registration = new EventTarget();
  const workers = { register: async () => {}, ready: Promise.resolve(registration) };
  Object.defineProperty(navigator, "serviceWorker", { value: workers });
  spied.publishUpdate = () =>
    Object.assign(registration, { waiting: {} }).dispatchEvent(new Event("updatefound"));
  const watch = setInterval(() => {
    const announcer = document.getElementById("announcer");
    if (!announcer) return;
    clearInterval(watch);
    new MutationObserver(() => spied.said.push(announcer.textContent))
      .observe(announcer, { childList: true });
  }, 100);
}"""


@pytest.fixture(scope="module")
def page(module_visitor):
    return module_visitor(scripts=[fake.script(), SPIES]).open()


@pytest.fixture
def strap(page):
    """At the home screen, with a well-behaved H10 in reach. Afterwards it must have been let go."""
    strap = fake.FakeStrap(page)
    strap.do("reset", {"signal": fake.resting()})
    page.evaluate("performance.clearMarks('result'); spied.said = []")
    yield strap
    if page.locator("[data-phase]").count():
        page.reload(wait_until="commit")
        wait_for_mark(page)
    for dismiss in page.get_by_role("button", name="Dismiss").all()[::-1]:
        dismiss.dispatch_event("click")
    strap.click("CardioReserve home")
    strap.until("!s.connected")
    assert strap.do("state")["misuse"] == []
