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

@test "the folder has each figure as PNG and PDF, and what analyze writes" {
    for kind in "${KINDS[@]}"; do
        [[ $(od -An -tx1 -j1 -N3 "$WHOLE/$kind.png") == ' 50 4e 47' ]]
        pdftotext "$WHOLE/$kind.pdf" - | grep -q 'Simulated capture'
    done
    pulselock analyze "$HOLD" --compare "$TRUTH" --json --series series.csv --beats beats.csv >summary.json
    for file in series.csv beats.csv summary.json; do cmp "$file" "$WHOLE/$file"; done
    [[ $(find "$WHOLE" -type f | wc -l) == 20 ]]
}

@test "the page holds its pictures and needs no other file" {
    [[ $(page "$WHOLE" 'count(//img)') == 8 ]]
    [[ $(page "$WHOLE" 'count(//*[@src][not(starts-with(@src, "data:"))] | //link | //script)') == 0 ]]
    for i in "${!KINDS[@]}"; do
        page "$WHOLE" "substring-after((//img)[$i + 1]/@src, ',')" | base64 -d | cmp - "$WHOLE/${KINDS[i]}.png"
    done
}

@test "the page states the method with this run's numbers, and what it is not" {
    for text in 'time constant of 9.07 ms' 'noise bandwidth of 13.8 Hz' '110 - 25 R' 'is simulated' \
        'SpO2, uncalibrated' 'not a medical device' 'red at 500.0'; do
        says "$WHOLE" "$text"
    done
    near "$(page "$WHOLE" 'substring-before(//th[. = "Heart rate"]/../td, " ")')" 72 1
    without_gnuplot report "$HOLD" --tau 0.02 --order 1 --curve linear:100,-7 -o other
    says other 'time constant of 20 ms'
    says other 'noise bandwidth of 12.5 Hz'
    says other '100 - 7 R'
}

@test "from standard input and without gnuplot, it writes scripts and says so" {
    run --separate-stderr -0 without_gnuplot report - -o out < <(plain_pulse)
    # shellcheck disable=SC2154  # run sets stderr
    [[ $output == out/report.html && $stderr == *'apt install gnuplot-nox'* ]]
    [[ $(cd out && echo ./*.gp) == './hrv.gp ./pulse.gp ./rate.gp ./raw.gp ./spectrum.gp ./trend.gp' ]]
    says out 'the figures are scripts'
    says out 'standard input'
    says out 'Agreement: it takes a reference'
    near "$(over out/pulse.gp a1 count)" 1001 1
}

@test "a capture with no pulse gets a report with its warning" {
    table 50 20 ppg 'rand()' >noise.csv
    without_gnuplot report noise.csv -o out
    says out no_pulse
    says out 'there is no heart rate to draw'
}

@test "hostile text stays text, and the command repeats the report" {
    local name=$'<script>\n\xff'"'.csv"
    plain_pulse >"$name"
    printf '1\t2\t<script>&amp;\n' >"${name%.csv}.labels.txt"
    without_gnuplot report --title "$HOSTILE" "$name" --mark "3:</pre>é" -o 'my report'
    [[ $(page 'my report' 'count(//script | //i)') == 0 ]]
    [[ $(page 'my report' 'string(//h1)') == "$HOSTILE" ]]
    says 'my report' '<script>&amp;'
    mv 'my report' first
    repeat=$(page first 'string(//pre)')
    PATH=$BUILD "$BASH" -c "$repeat"
    diff -r first 'my report'
    [[ ! -e pwned ]]
}

@test "a rerun removes its own stale figures and nothing else" {
    plain_pulse >pulse.csv
    cp -r "$WHOLE" out
    echo mine | tee out/notes.txt out/lockin.svg >>out/trend.pdf
    without_gnuplot report pulse.csv -o out
    [[ $(echo out/*.p?? out/*.svg out/*.txt) == 'out/trend.pdf out/lockin.svg out/notes.txt' ]]
}

@test "a run that fails or is interrupted leaves the earlier report whole" {
    plain_pulse >pulse.csv
    cp -r "$WHOLE" out
    rm out/summary.json
    mkdir out/summary.json
    cp -r out before
    run -1 without_gnuplot report pulse.csv -o out
    [[ $output == *'cannot write out/summary.json'* ]]
    diff -r before out

    false_gnuplot 'exit 1'
    refuses 1 'gnuplot failed' report pulse.csv -o out
    # shellcheck disable=SC2016  # for the false gnuplot's shell
    false_gnuplot 'kill -TERM $PPID'
    run -143 pulselock report pulse.csv -o out
    diff -r before out
}

@test "it never overwrites its input" {
    plain_pulse | tee series.csv >kept.csv
    run -2 without_gnuplot report series.csv -o .
    [[ $output == *'overwrite the input'* && ! -e report.html ]]
    run -1 without_gnuplot report series.csv -o series.csv
    [[ $output == *'series.csv is a file'* ]]
    cmp series.csv kept.csv
    refuses 2 'name one' report series.csv
}
