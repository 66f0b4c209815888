# Loaded by every bats file: the built program on PATH, an empty working folder, and assertions.
# shellcheck disable=SC2154  # bats sets status, output and stderr
bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}
export ROOT BUILD PATH=$BUILD:$PATH
# The tools that judge the output must count characters alike for everyone.
export LC_ALL=C.UTF-8
export LSAN_OPTIONS="suppressions='$ROOT/test/support/lsan.supp':print_suppressions=0"

# A file with a setup of its own calls this from it.
common_setup() {
    cd "$BATS_TEST_TMPDIR" || return
    export XDG_CONFIG_HOME=$BATS_TEST_TMPDIR/config XDG_CONFIG_DIRS=$BATS_TEST_TMPDIR/config
}

setup() { common_setup; }

# near VALUE WANTED TOLERANCE
near() {
    awk -v value="$1" -v wanted="$2" -v tolerance="$3" 'BEGIN {
        if (value ~ /^-?[0-9]/ && value - wanted <= tolerance && wanted - value <= tolerance) exit 0
        print value " is not within " tolerance " of " wanted
        exit 1
    }'
}

# holds JQ_EXPRESSION [FILE]: it is true of the JSON in the file, or else in the last output.
holds() {
    local json
    if (($# > 1)); then json=$(<"$2"); else json=$output; fi
    [[ -n $json ]] && jq -e "$1" <<<"$json" >/dev/null && return
    echo "not true: $1"$'\n'"of: $json"
    return 1
}

# refuses STATUS TEXT ARGUMENT...: pulselock exits so, with one line that holds the text.
refuses() {
    local wanted=$1 text=$2
    shift 2
    run --separate-stderr pulselock "$@"
    [[ $status == "$wanted" && $stderr == *"$text"* && $stderr != *$'\n'* ]] && return
    echo "exit $status, wanted $wanted and '$text' in: $stderr"
    return 1
}
