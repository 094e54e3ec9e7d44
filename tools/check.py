"""`./run test`: the static checks, every notebook and pytest, two steps at a time."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

# One process each: nbdev's worker pool hangs at exit after joblib has started its own.
NOTEBOOKS = ["nbdev-test", "--n-workers", "0", "--pause", "0"]
PYTEST = ["pytest", "-q", *sys.argv[1:]]
# The longest come first, so that both cores finish together.
STEPS = {
    "book": [*NOTEBOOKS, "--skip-folder-re", "^([_.]|internals)"],
    "methods": [*PYTEST, "--ignore", "tests/product"],
    "product": [*PYTEST, "tests/product"],
    "internals": [*NOTEBOOKS, "nbs/internals"],
    "mypy": ["mypy"],
    "ruff": ["ruff", "check", "."],
    "format": ["ruff", "format", "--check", "."],
}
ENVIRONMENT = {"CCYCLES_QUIET": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def run_step(name: str) -> subprocess.CompletedProcess[str]:
    """Run a step, and report it as it ends."""
    start = time.perf_counter()
    done = subprocess.run(
        STEPS[name],
        env=os.environ | ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    verdict = "FAILED" if done.returncode else "ok"
    print(f"{name}: {verdict} ({time.perf_counter() - start:.0f} s)", flush=True)
    return done


def main() -> int:
    with ThreadPoolExecutor(2) as pool:
        steps = dict(zip(STEPS, pool.map(run_step, STEPS), strict=True))
    for name, step in steps.items():
        print(f"\n--- {name}\n{step.stdout.strip()}")
    failed = [name for name, step in steps.items() if step.returncode]
    if failed:
        print("\nFailed:", ", ".join(failed))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
