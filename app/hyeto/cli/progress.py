"""A command's progress."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress

from hyeto.jobs.run import Watcher


@contextmanager
def shown_progress() -> Iterator[Watcher]:
    """Show progress on standard error: a bar on a terminal, or else a line for each stage."""
    console, stages = Console(stderr=True), set()
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)

        def watcher(share: float, stage: str) -> None:
            bar.update(task, completed=share, description=stage)
            if not console.is_terminal and stage not in stages:
                console.print(f"{share:4.0%} {stage}", highlight=False)
            stages.add(stage)

        yield watcher
