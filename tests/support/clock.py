"""An event loop with a fake clock, which jumps ahead whenever the loop would wait."""

import asyncio
import functools
import selectors


class _JumpingSelector(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "everything waits, and no timer is set"
        self.now += timeout
        return super().select(0)


class FakeClockLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._clock = _JumpingSelector()
        super().__init__(self._clock)

    def time(self):
        return self._clock.now

    def run_in_executor(self, _executor, call, *arguments):
        """At once, or the clock would run on while a thread works."""
        future = self.create_future()
        try:
            future.set_result(call(*arguments))
        except OSError as error:
            future.set_exception(error)
        return future

    def timers(self):
        return [timer for timer in self._scheduled if not timer.cancelled()]


def on_fake_clock(test):
    @functools.wraps(test)
    def run(*arguments, **keywords):
        with asyncio.Runner(loop_factory=FakeClockLoop) as runner:
            runner.run(test(*arguments, **keywords))

    return run
