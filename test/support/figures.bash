# For the tests of plot and report: captures that they share, and ways to read a figure back.

# Everything that gnuplot, XML, HTML, printf or a shell could take for more than text.
# shellcheck disable=SC2016,SC2034  # nothing here is meant to expand; the tests use it
HOSTILE='a_b^c "q" it'\''s `touch pwned` @m \n %s $(id) <i>&'

# Once for each file of tests.
simulate_hold() {
    export HOLD=$BATS_FILE_TMPDIR/hold.wav TRUTH=$BATS_FILE_TMPDIR/truth.csv
    export BEATS=$BATS_FILE_TMPDIR/beats.csv
    pulselock simulate --scenario breath-hold --rate 4000 -o "$HOLD" --truth "$TRUTH" --beats "$BEATS"
}

# table RATE SECONDS TITLES EXPRESSIONS: a CSV of awk expressions in t, with a time column.
table() {
    awk -v OFS=, -v OFMT=%.9g "BEGIN {
        pi = atan2(0, -1)
        print \"time_s,$3\"
        for (n = 0; n < $1 * $2; n++) { t = n / $1; print t, $4 }
    }"
}

# A plain pulse of one LED, at 75 bpm.
plain_pulse() { table 50 20 ppg '100 + sin(2*pi*1.25*t) + 0.4 * sin(2*pi*2.5*t - 1)'; }

# trace SCRIPT NAME: the points of one trace, as lines of x and y.
trace() { sed -n "/^\$$2 << END/,/^END/p" "$1" | grep -E '^-?[0-9]'; }

# over SCRIPT NAME WHAT [FROM TO]: the count, min, max, mean or argmin of a trace's y.
over() {
    trace "$1" "$2" | awk -v what="$3" -v from="${4:--1e30}" -v to="${5:-1e30}" '
        $1 >= from + 0 && $1 <= to + 0 {
            if (!n++ || $2 < v["min"]) { v["min"] = $2; v["argmin"] = $1 }
            if (n == 1 || $2 > v["max"]) v["max"] = $2
            sum += $2
        }
        END { v["count"] = n + 0; if (n) v["mean"] = sum / n; print v[what] }'
}

# shaded SCRIPT: the start and end of each stretch that is shaded in the first panel.
shaded() {
    sed -n '/^# Panel a/,/^plot/s/^set object rectangle from first \(.*\), graph 0 to first \(.*\), graph 1.*/\1 \2/p' "$1"
}

# labelled SCRIPT TEXT
labelled() { grep -qF "set label \"$2" "$1" || { echo "no label '$2' in:"; grep '^set label' "$1"; false; }; }

# without_librsvg ARGUMENT...: an empty file of the library's name is found first.
without_librsvg() {
    mkdir -p "$BATS_TEST_TMPDIR/.lib"
    touch "$BATS_TEST_TMPDIR/.lib/librsvg-2.so.2"
    LD_LIBRARY_PATH=$BATS_TEST_TMPDIR/.lib pulselock "$@"
}
