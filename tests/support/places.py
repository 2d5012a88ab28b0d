"""Where things are in a clone."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted(path for path in (ROOT / "examples").iterdir() if path.suffix in (".up", ".bpl"))
HEAP_EXAMPLES = sorted((ROOT / "examples" / "heaps").iterdir())
