"""`./run test`: the static checks and the notebooks on one core, and pytest on the other."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

LANES = [
    {
        "ruff": ["ruff", "check", "."],
        "format": ["ruff", "format", "--check", "."],
        "mypy": ["mypy"],
        # One process: nbdev's worker pool hangs at exit after joblib has started its own.
        "notebooks": ["nbdev-test", "--n-workers", "0"],
    },
    {"pytest": ["pytest", "-q", *sys.argv[1:]]},
]
ENVIRONMENT = {"CCYCLES_QUIET": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def run_lane(lane: dict[str, list[str]]) -> dict[str, subprocess.CompletedProcess[str]]:
    """Run a lane's steps in turn, reporting each as it ends."""
    done = {}
    for name, command in lane.items():
        start = time.perf_counter()
        done[name] = subprocess.run(
            command,
            env=os.environ | ENVIRONMENT,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        verdict = "FAILED" if done[name].returncode else "ok"
        print(f"{name}: {verdict} ({time.perf_counter() - start:.0f} s)", flush=True)
    return done


def main() -> int:
    with ThreadPoolExecutor(len(LANES)) as pool:
        steps = {name: step for lane in pool.map(run_lane, LANES) for name, step in lane.items()}
    for name, step in steps.items():
        print(f"\n--- {name}\n{step.stdout.strip()}")
    failed = [name for name, step in steps.items() if step.returncode]
    if failed:
        print("\nFailed:", ", ".join(failed))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
