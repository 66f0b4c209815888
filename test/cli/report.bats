#!/usr/bin/env bats
load ../support/common
load ../support/figures

KINDS=(raw spectrum lockin pulse trend rate hrv agreement)

setup_file() {
    simulate_hold
    export WHOLE=$BATS_FILE_TMPDIR/new/report
    pulselock report "$HOLD" --compare "$TRUTH" -o "$WHOLE"
}

# page FOLDER XPATH: text from the page, as a browser would show it.
page() { xmllint --html --xpath "$2" "$1/report.html" 2>/dev/null; }

# says FOLDER TEXT
says() { [[ $(page "$1" 'string(//body)') == *"$2"* ]]; }

@test "the folder has each figure as SVG, PNG and PDF, and what analyze writes" {
    for kind in "${KINDS[@]}"; do
        [[ $(od -An -tx1 -j1 -N3 "$WHOLE/$kind.png") == ' 50 4e 47' ]]
        xmllint --noout "$WHOLE/$kind.svg"
        pdftotext "$WHOLE/$kind.pdf" - | grep -q 'Simulated capture'
    done
    pulselock analyze "$HOLD" --compare "$TRUTH" --json --series series.csv --beats beats.csv >summary.json
    for file in series.csv beats.csv summary.json; do cmp "$file" "$WHOLE/$file"; done
    [[ $(find "$WHOLE" -type f | wc -l) == 28 ]]
}

@test "the page holds its pictures and needs no other file" {
    [[ $(page "$WHOLE" 'count(//img)') == 8 ]]
    [[ $(page "$WHOLE" 'count(//*[@src][not(starts-with(@src, "data:"))] | //link | //script)') == 0 ]]
    for i in "${!KINDS[@]}"; do
        page "$WHOLE" "substring-after((//img)[$i + 1]/@src, ',')" | base64 -d | cmp - "$WHOLE/${KINDS[i]}.svg"
    done
}

@test "the page states the method with this run's numbers, and what it is not" {
    for text in 'time constant of 9.07 ms' 'noise bandwidth of 13.8 Hz' '110 - 25 R' 'is simulated' \
        'SpO2, uncalibrated' 'not a medical device' 'red at 500.0'; do
        says "$WHOLE" "$text"
    done
    near "$(page "$WHOLE" 'substring-before(//th[. = "Heart rate"]/../td, " ")')" 72 1
    without_librsvg report "$HOLD" --tau 0.02 --order 1 --curve linear:100,-7 -o other
    says other 'time constant of 20 ms'
    says other 'noise bandwidth of 12.5 Hz'
    says other '100 - 7 R'
}

@test "from standard input and without librsvg, the page has its figures all the same" {
    run --separate-stderr -0 without_librsvg report - -o out < <(plain_pulse)
    # shellcheck disable=SC2154  # run sets stderr
    [[ $output == out/report.html && $stderr == *'apt install librsvg2-2'* ]]
    [[ $(cd out && echo ./*.gp) == './hrv.gp ./pulse.gp ./rate.gp ./raw.gp ./spectrum.gp ./trend.gp' ]]
    [[ $(page out 'count(//img)') == 6 ]]
    says out 'standard input'
    says out 'Agreement: it takes a reference'
    near "$(over out/pulse.gp a1 count)" 1001 1
}

@test "a capture with no pulse gets a report with its warning" {
    table 50 20 ppg 'rand()' >noise.csv
    without_librsvg report noise.csv -o out
    says out no_pulse
    says out 'there is no heart rate to draw'
}

@test "hostile text stays text, and the command repeats the report" {
    local name=$'<script>\n\xff'"'.csv"
    plain_pulse >"$name"
    printf '1\t2\t<script>&amp;\n' >"${name%.csv}.labels.txt"
    pulselock report --title "$HOSTILE" "$name" --mark "3:</pre>é" -o 'my report'
    [[ $(page 'my report' 'count(//script | //i)') == 0 ]]
    [[ $(page 'my report' 'string(//h1)') == "$HOSTILE" ]]
    says 'my report' '<script>&amp;'
    mv 'my report' first
    repeat=$(page first 'string(//pre)')
    PATH=$BUILD "$BASH" -c "$repeat"
    diff -r -x '*.pdf' -x report.html first 'my report' # a PDF holds its date
    diff <(page first 'string(/)') <(page 'my report' 'string(/)')
    [[ ! -e pwned ]]
}

@test "a rerun removes its own stale figures and nothing else" {
    plain_pulse >pulse.csv
    cp -r "$WHOLE" out
    echo mine | tee out/notes.txt out/lockin.gp >>out/trend.pdf
    without_librsvg report pulse.csv -o out
    [[ $(echo out/*.p?? out/lockin.* out/*.txt) == 'out/trend.pdf out/lockin.gp out/notes.txt' ]]
}

@test "a run that fails leaves the earlier report whole" {
    plain_pulse >pulse.csv
    cp -r "$WHOLE" out
    rm out/summary.json
    mkdir out/summary.json
    cp -r out before
    run -1 without_librsvg report pulse.csv -o out
    [[ $output == *'cannot write out/summary.json'* ]]
    diff -r before out

    rmdir out/summary.json before/summary.json
    # shellcheck disable=SC2016  # for the inner shell
    run -1 bash -c 'ulimit -f 20; exec pulselock report pulse.csv -o out'
    [[ $output == *'cannot write'* ]]
    diff -r before out
}

@test "it never overwrites its input" {
    plain_pulse | tee series.csv >kept.csv
    run -2 without_librsvg report series.csv -o .
    [[ $output == *'overwrite the input'* && ! -e report.html ]]
    run -1 without_librsvg report series.csv -o series.csv
    [[ $output == *'series.csv is a file'* ]]
    cmp series.csv kept.csv
    refuses 2 'name one' report series.csv
}

@test "a figure's PNG shows what its PDF shows" {
    pdftoppm -r 300 -gray "$WHOLE/trend.pdf" drawn
    python3 - "$WHOLE/trend.png" drawn-1.pgm <<'PYTHON'
import struct, sys, zlib
png, pgm = (open(name, "rb").read() for name in sys.argv[1:])
width, height = struct.unpack(">II", png[16:24])
rows = zlib.decompress(png[png.index(b"IDAT") + 4:])
_, size, _, grey = pgm.split(b"\n", 3)
stride = int(size.split()[0])
assert len(rows) == height * (1 + 3 * width) and abs(stride - width) <= 1
places = [(x, y) for x in range(0, width - 1, 3) for y in range(0, height - 1, 3)]
in_png = {(x, y) for x, y in places if rows[y * (1 + 3 * width) + 2 + 3 * x] < 128}
in_pdf = {(x, y) for x, y in places if grey[y * stride + x] < 128}
assert len(in_png & in_pdf) > 0.6 * len(in_png | in_pdf) > 1000
PYTHON
}
