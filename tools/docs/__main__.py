"""Write README.md from nbs/index.ipynb, and build the site in _docs."""

import argparse
import shutil
import sys

from tools import ROOT
from tools.docs import readme, site


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run docs", description=__doc__)
    parser.add_argument("--readme", action="store_true", help="write only the README")
    parser.add_argument(
        "--pandoc", action="store_true", help="do not use Quarto, even if installed"
    )
    args = parser.parse_args()
    readme.write(ROOT)
    print("Wrote README.md")
    if args.readme:
        return 0
    quarto = None if args.pandoc else shutil.which("quarto")
    problems = site.build(ROOT, ROOT / "_docs", quarto)
    print(f"Built _docs/index.html with {'Quarto' if quarto else 'pandoc'}")
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
