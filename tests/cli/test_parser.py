"""The quick reading of a command line against argparse's."""

import random

from qcheck.cli.arguments import Parser, add_check_options

WORDS = ["--exact", "--exact=1", "--zero a", "--zero=b,c", "--zero=", "--timeout 3", "--timeout", "--timeout -1", "-"]
WORDS += ["--format json", "--format=xml", "--junit -", "--verbose", "--time 3", "--", "-x", "third", "--method=sop"]


def test_whatever_it_reads_argparse_reads_alike():
    parser = Parser("qcheck", "", "")
    parser.add_argument("original")
    parser.add_argument("candidate")
    add_check_options(parser)
    full, generator, read = parser.full(), random.Random(0), 0
    for _ in range(2000):
        parts = ["a.qasm", "b=c.qasm"][: generator.choice([1, 2, 2])] + generator.choices(
            WORDS, k=generator.randrange(4)
        )
        generator.shuffle(parts)
        words = " ".join(parts).split()
        if plain := parser.read_plain(words):
            read += 1
            assert vars(plain) == vars(full.parse_args(words)), words
    assert 300 < read < 1700
