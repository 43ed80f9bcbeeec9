"""A small check as a process, beside Python doing nothing. The figures are medians of CPU time, taken in turns.

Run it where qcheck was installed by pip. Other packages' .pth files slow both sides down, which flatters the ratio.
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from measure import HERE, finish, parser_for, print_table, qcheck_command

EXAMPLES = HERE.parent / "examples"


def milliseconds(command: list[str]) -> float:
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=quiet), 0)[2]
    return 1000 * (usage.ru_utime + usage.ru_stime)


def main() -> None:
    arguments = parser_for(__doc__, timeout=60).parse_args()
    check = [qcheck_command(), str(EXAMPLES / "original.qasm")]
    with tempfile.TemporaryDirectory() as folder:
        (wrong := Path(folder, "wrong.qasm")).write_text((EXAMPLES / "original.qasm").read_text() + "link q[0];\n")
        commands = {
            "bare Python": [sys.executable, "-c", "pass"],
            "a pass": [*check, str(EXAMPLES / "optimized.qasm")],
            "a failure, explained": [*check, str(EXAMPLES / "broken.qasm")],
            "a refusal": [*check, str(wrong)],
        }
        rounds = [list(map(milliseconds, commands.values())) for _ in range(1 if arguments.quick else 21)]
    medians = [statistics.median(column) for column in zip(*rounds, strict=True)]
    rows = [[name, median, median / medians[0]] for name, median in zip(commands, medians, strict=True)]
    print_table(["process", "ms", "times bare Python"], rows)
    finish(arguments, rows)


if __name__ == "__main__":
    main()
