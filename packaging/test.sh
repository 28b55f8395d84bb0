#!/usr/bin/env bash
# Installs what is missing and runs every check. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
packaging/setup.sh --tests
export PATH="$PWD/.venv/bin:$PATH"
# Without bytecode, every process that a test starts would compile NumPy, SciPy and the app again.
unset PYTHONDONTWRITEBYTECODE

run_tests() {
    local command=(pytest --numprocesses 2 --dist loadgroup "$@")
    if command -v xvfb-run >/dev/null; then
        QT_QPA_PLATFORM=xcb xvfb-run --auto-servernum --server-args="-screen 0 1600x1000x24" "${command[@]}"
    else
        QT_QPA_PLATFORM=offscreen "${command[@]}"
    fi
}

check_source() {
    local check status=0
    for check in "ruff check ." "ruff format --check ." mypy lint-imports; do
        $check || { echo "FAILED: $check"; status=1; }
    done
    return $status
}

# The source is checked beside the tests, and its report follows theirs.
report=$(mktemp)
trap 'rm -f "$report"' EXIT
check_source >"$report" 2>&1 &
checker=$!
failed=()
run_tests "$@" || failed+=("the tests")
wait $checker || failed+=("the checks of the source")
cat "$report"
if [ ${#failed[@]} != 0 ]; then
    printf 'test.sh: %s failed\n' "${failed[@]}" >&2
    exit 1
fi
echo "test.sh: everything passed"
