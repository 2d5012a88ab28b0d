"""The console script."""

import gc


def run() -> None:
    # Importing frees nothing, so the collector would only slow the start.
    gc.disable()
    from .app.cli.main import run as run_command

    run_command()


if __name__ == "__main__":
    run()
