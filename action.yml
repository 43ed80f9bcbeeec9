name: qcheck
description: Prove that compiled quantum circuits do what their originals do, and mark the lines where they do not.
branding:
  icon: check-circle
  color: purple

inputs:
  original:
    description: A circuit, or a folder of circuits. Goes with `candidate`.
  candidate:
    description: The circuit that should do the same, or a folder with the same names.
  pairs:
    description: An original and a candidate on each line, files or folders. Quote names as in a shell.
  manifest:
    description: A TOML manifest of pairs.
  circuits:
    description: A folder of circuits to compile. Goes with `transpile`.
  transpile:
    description: A bash command that compiles the file "$INPUT" and writes OpenQASM to "$OUTPUT".
  fuzz:
    description: For how many seconds to look for a circuit that `transpile` breaks.
  fuzz-options:
    description: What to draw, as on the command line, such as `--gates h,cx,rz --qubits 5`.
  options:
    description: Options of the check, as on the command line, such as `--timeout 10 --clean-ancillas`.
  mutants:
    description: How many mutants to try on each pair that passes, or `all`.
  operators:
    description: Some of missing,reversed,angle,wire. All of them by default.
  seed:
    description: Chooses the mutants, and the circuits of `fuzz`.
  min-killed:
    description: The share of each pair's mutants, from 0 to 1, that must be killed.
  allow-undecided:
    description: Whether an undecided pair or mutant is only a warning.
    default: "false"
  junit:
    description: Where to write JUnit XML. By default, in the runner's temporary folder.
  html:
    description: Where to write the HTML page. By default, in the runner's temporary folder.
  python:
    description: The Python, 3.11 or later, that qcheck is installed with.
    default: python3

outputs:
  verdict:
    description: The gravest finding, one of error, not_equivalent, undecided and equivalent.
    value: ${{ steps.check.outputs.verdict }}
  exit-code:
    description: The step's exit status.
    value: ${{ steps.check.outputs.exit-code }}
  total:
    description: The number of pairs.
    value: ${{ steps.check.outputs.total }}
  equivalent:
    description: The number of pairs proved equivalent.
    value: ${{ steps.check.outputs.equivalent }}
  not-equivalent:
    description: The number of pairs proved different.
    value: ${{ steps.check.outputs.not-equivalent }}
  undecided:
    description: The number of pairs left undecided.
    value: ${{ steps.check.outputs.undecided }}
  errors:
    description: The number of pairs that could not be checked.
    value: ${{ steps.check.outputs.errors }}
  mutants-killed:
    description: The number of mutants that the check caught.
    value: ${{ steps.check.outputs.mutants-killed }}
  mutants-harmless:
    description: The number of mutants proved to change nothing.
    value: ${{ steps.check.outputs.mutants-harmless }}
  mutants-undecided:
    description: The number of mutants left undecided.
    value: ${{ steps.check.outputs.mutants-undecided }}
  junit:
    description: The path of the JUnit XML.
    value: ${{ steps.check.outputs.junit }}
  html:
    description: The path of the HTML page.
    value: ${{ steps.check.outputs.html }}
  json:
    description: The path of the JSON report.
    value: ${{ steps.check.outputs.json }}
  example:
    description: The folder that holds what `fuzz` found, if it found anything.
    value: ${{ steps.check.outputs.example }}

runs:
  using: composite
  steps:
    # In an environment of its own, so that it changes none of the packages under test. A second use in a job reuses it.
    - id: install
      name: Install qcheck
      shell: bash
      env:
        INPUT_PYTHON: ${{ inputs.python }}
      run: |
        if ! "$INPUT_PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
          echo "::error title=qcheck::qcheck needs Python 3.11 or later. Name one in the input 'python'."
          exit 2
        fi
        venv="$RUNNER_TEMP/qcheck-venv-$(cksum <<<"$GITHUB_ACTION_PATH $INPUT_PYTHON" | cut -d ' ' -f 1)"
        if [ ! -x "$venv/bin/qcheck" ]; then
          "$INPUT_PYTHON" -I -m venv "$venv" || exit 2
          "$venv/bin/python" -I -m pip install --quiet --disable-pip-version-check --prefer-binary "$GITHUB_ACTION_PATH" || exit 2
        fi
        echo "python=$venv/bin/python" >>"$GITHUB_OUTPUT"

    - id: check
      name: Check the circuits
      shell: bash
      env:
        QCHECK_PYTHON: ${{ steps.install.outputs.python }}
        INPUT_ORIGINAL: ${{ inputs.original }}
        INPUT_CANDIDATE: ${{ inputs.candidate }}
        INPUT_PAIRS: ${{ inputs.pairs }}
        INPUT_MANIFEST: ${{ inputs.manifest }}
        INPUT_CIRCUITS: ${{ inputs.circuits }}
        INPUT_TRANSPILE: ${{ inputs.transpile }}
        INPUT_FUZZ: ${{ inputs.fuzz }}
        INPUT_FUZZ_OPTIONS: ${{ inputs.fuzz-options }}
        INPUT_OPTIONS: ${{ inputs.options }}
        INPUT_MUTANTS: ${{ inputs.mutants }}
        INPUT_OPERATORS: ${{ inputs.operators }}
        INPUT_SEED: ${{ inputs.seed }}
        INPUT_MIN_KILLED: ${{ inputs.min-killed }}
        INPUT_ALLOW_UNDECIDED: ${{ inputs.allow-undecided }}
        INPUT_JUNIT: ${{ inputs.junit }}
        INPUT_HTML: ${{ inputs.html }}
      run: |
        "$QCHECK_PYTHON" -I -m qcheck.cli.action
