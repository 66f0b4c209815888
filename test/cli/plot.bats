#!/usr/bin/env bats
# A figure's data is read back from its gnuplot script, where $a1 is the first trace of panel a.
load ../support/common
load ../support/figures

setup_file() { simulate_hold; }

@test "raw shows each sample of a few milliseconds" {
    table 100000 0.004 scope '2.5 + 2 * sin(2*pi*500*t)' >scope.csv
    pulselock plot raw scope.csv --from 0.001 --to 0.003 -o f.gp
    labelled f.gp 'Time (ms)'
    near "$(over f.gp a1 count)" 200 0
    near "$(over f.gp a1 min)" 0.5 0.001
    near "$(over f.gp a1 argmin)" 1.5 0.001
}

@test "raw keeps a spike of one sample in a long capture, and shades a gap" {
    table 1000 60 v '(n == 41234 ? 7 : t > 10 && t < 15 ? "" : sin(2*pi*3*t))' >spike.csv
    pulselock plot raw spike.csv -o f.gp
    near "$(over f.gp a1 max 41.1 41.4)" 7 0.001
    near "$(over f.gp a1 count 10.1 14.9)" 0 0
    (($(over f.gp a1 count) <= 2000))
    read -r start end < <(shaded f.gp)
    near "$start" 10 0.3
    near "$end" 15 0.3
    labelled f.gp gap
}

@test "spectrum marks carriers, harmonics and mains at their levels" {
    local leds='0.1 * sin(2*pi*500*t) + 0.01 * sin(2*pi*1000*t) + 0.0316 * sin(2*pi*327*t)'
    local lamp='0.1 * sin(2*pi*120*t) + 0.01 * sin(2*pi*240*t) + 0.003 * sin(2*pi*360*t)'
    table 8000 4 pd "1 + $leds + $lamp + 0.001 * rand()" >pd.csv
    pulselock plot spectrum pd.csv -o f.gp
    near "$(over f.gp a2 max 499 501)" -20 0.1
    near "$(over f.gp a2 max 999 1001)" -40 0.1
    near "$(over f.gp a2 count)" 2 0
    near "$(over f.gp a3 max 326 328)" -30 0.1
    near "$(over f.gp a4 max 239 241)" -40 0.1
    for text in 'red, 500.0 Hz' 'IR, 327.0 Hz' 2×red 120 'mains and lamps, 60 Hz'; do
        labelled f.gp "$text"
    done
    pulselock plot spectrum pd.csv --max-frequency 600 -o f.gp
    grep -qF 'set xrange [0:600]' f.gp
}

@test "spectrum needs no analysis" {
    table 1000000 0.002 scope 'sin(2*pi*20000*t) + 0.001 * rand()' >scope.csv
    pulselock plot spectrum scope.csv -o f.gp
    labelled f.gp 'strongest line, 20000.0 Hz'
    near "$(over f.gp a2 max)" 0 0.1
    # One and a half cycles do not tell a frequency.
    pulselock plot spectrum scope.csv --to 0.000075 -o f.gp
    run -1 grep 'strongest line' f.gp
    refuses 1 '16 samples' plot spectrum scope.csv --to 0.00001 -o f.gp
}

@test "lockin has the raw signal above and each LED below" {
    table 4000 6 pd '1 + (t < 3 ? 0.3 * sin(2*pi*500*t) : 0.2 * sin(2*pi*327*t)) + 0.001 * rand()' >aim.csv
    pulselock plot lockin aim.csv -o f.gp
    near "$(over f.gp a1 max 0 2.9)" 1.3 0.01
    near "$(over f.gp b1 mean 1 2)" 0.3 0.002
    near "$(over f.gp b1 mean 4 5)" 0 0.002
    near "$(over f.gp b2 mean 4 5)" 0.2 0.002
}

@test "pulse marks each true beat on a crest, however short the part" {
    pulselock plot pulse "$HOLD" --from 5 --to 15 -o f.gp
    near "$(over f.gp a2 count)" "$(awk -F, '$1 + 0 > 4.85 && $1 + 0 < 14.85' "$BEATS" | wc -l)" 1
    for panel in a b; do
        near "$(over f.gp "${panel}2" min 6 14)" "$(over f.gp "${panel}1" min 6 14)" 0.001
    done
    pulselock plot pulse "$HOLD" --from 5 --to 6.7 -o f.gp
    near "$(over f.gp a2 count)" 2 1
}

@test "pulse --all has both LEDs in each photodiode's panel" {
    local red='(1 + 0.01 * sin(2*pi*1.5*t)) * sin(2*pi*500*t)'
    local ir='(1 + 0.02 * sin(2*pi*1.5*t)) * sin(2*pi*327*t)'
    table 2000 12 near,far "2 + 0.8 * $red + 0.1 * $ir, 2 + 0.2 * $red + 0.5 * $ir" >two.csv
    pulselock plot pulse two.csv --all --from 4 --to 8 -o f.gp
    labelled f.gp near
    labelled f.gp far
    # In thousandths, and the stronger LED first.
    near "$(over f.gp a1 max)" 8 0.3
    near "$(over f.gp a2 max)" 2 0.1
    near "$(over f.gp b1 max)" 10 0.4
    near "$(over f.gp b2 max)" 2 0.1
}

@test "pulse shades a stretch with no pulse" {
    table 50 60 ppg '100 + (t < 20 || t > 40 ? sin(2*pi*1.25*t) + 0.4 * sin(2*pi*2.5*t - 1) : 0)' >lost.csv
    pulselock plot pulse lost.csv -o f.gp
    read -r start end < <(shaded f.gp)
    near "$start" 20 2
    near "$end" 40 2
}

@test "trend is the series' own, with the breath-hold shaded and the nadir labelled" {
    pulselock analyze "$HOLD" --json --series series.csv >summary.json
    pulselock plot trend "$HOLD" -o f.gp
    near "$(over f.gp c2 mean 100 100)" "$(awk -F, '$1 == 100 { print $4 }' series.csv)" 0.01
    near "$(over f.gp d2 mean 100 100)" "$(awk -F, '$1 == 100 { print $9 }' series.csv)" 0.01
    near "$(over f.gp d3 argmin)" "$(jq '.dips[0].nadir_s' summary.json)" 0.1
    labelled f.gp "fall of $(jq '.dips[0].spo2_fall_pct' summary.json | awk '{ printf "%d", $1 }')"
    labelled f.gp 'nadir at'
    labelled f.gp breath-hold
    labelled f.gp 'Simulated capture: hold.wav'
    read -r start end < <(shaded f.gp)
    read -r held released _ < <(grep breath-hold "${HOLD%.wav}.labels.txt")
    near "$start" "$held" 0.01
    near "$end" "$released" 0.01

    cp "$HOLD" unmarked.wav
    pulselock plot trend unmarked.wav -o f.gp
    labelled f.gp dip
    read -r start end < <(shaded f.gp)
    near "$start" "$(jq '.dips[0].start_s' summary.json)" 0.1
    near "$end" "$(jq '.dips[0].recovered_s' summary.json)" 0.1
}

@test "rate and hrv show the rate and the intervals of a steady pulse" {
    plain_pulse >pulse.csv
    pulselock plot rate pulse.csv -o f.gp
    near "$(over f.gp a1 mean)" 75 0.2
    near "$(over f.gp a2 mean)" 75 0.2
    pulselock plot hrv pulse.csv -o f.gp
    near "$(over f.gp a2 mean)" 800 2
}

@test "the Poincare plot has each interval against the next" {
    pulselock plot hrv "$HOLD" --to 18 -o f.gp
    (($(over f.gp b2 count) > 10))
    diff <(trace f.gp a2 | awk 'NR > 1 { print last, $2 } { last = $2 }') <(trace f.gp b2)
}

@test "agreement has both courses, and the bias of a reference that reads 3 high" {
    plain_pulse >pulse.csv
    table 1 20 hr_bpm 78 >log.csv
    pulselock plot agreement pulse.csv --compare log.csv -o f.gp
    near "$(over f.gp a1 mean)" 78 0.01
    near "$(over f.gp a2 mean)" 75 0.2
    near "$(over f.gp b1 argmin)" 76.5 0.3
    near "$(over f.gp b1 mean)" -3 0.2
    near "$(over f.gp b2 mean)" -3 0.2
    pulselock plot agreement "$HOLD" --compare "$TRUTH" -o f.gp
    labelled f.gp 'pulselock, uncalibrated'
}

@test "each format is what its name says, at the size that was asked for" {
    pulselock plot hrv "$HOLD" --size 801x600 -o f.png
    [[ $(od -An -tx1 -j1 -N3 f.png) == ' 50 4e 47' ]]
    [[ $(od -An -tu4 --endian=big -j16 -N8 f.png | xargs) == '801 600' ]]
    pulselock plot hrv "$HOLD" --size 6x4in -o f.PDF
    pdfinfo f.PDF | grep -qE 'Page size: +432 x 288 pts'
    pulselock plot hrv "$HOLD" --size 6x4in --format svg -o - >f.svg
    [[ $(xmllint --xpath 'string(/*/@viewBox)' f.svg) == '0 0 576 384' ]]
}

@test "in SVG a mark is a dashed line in every panel" {
    pulselock plot raw "$HOLD" --to 1 --mark 0.5:here -o f.svg
    [[ $(grep -o stroke-dasharray f.svg | wc -l) == 2 ]]
}

@test "a PNG states its 300 dpi" {
    pulselock plot raw "$HOLD" --to 0.01 -o f.png
    [[ $(od -An -tx1 -w21 -j33 -N21 f.png | tr -d ' ') == 000000097048597300002e2300002e230178a53f76 ]]
}

@test "a script draws its own picture without a complaint" {
    pulselock plot trend "$HOLD" -o '|touch pwned.gp'
    run -0 gnuplot -d './|touch pwned.gp'
    [[ -z $output && -s '|touch pwned.png' && ! -e pwned.png ]]
}

@test "titles, marks, column and file names stay text" {
    local name="${HOSTILE:0:28}.csv" column=$'x_1^2@`id`'
    table 50 2 "$column" 'sin(t)' >"$name"
    for format in svg pdf; do
        pulselock plot raw "$name" --size page --title "$HOSTILE"$'\n&#x ]]> \xff\xef\xbf\xbf\\' \
            --mark "1:<$HOSTILE>" -o "f.$format"
    done
    xmllint --xpath 'string(/)' f.svg >svg.txt
    pdftotext f.pdf pdf.txt
    for text in svg.txt pdf.txt; do
        sed 's/^\s*//' "$text" | grep -qxF "$HOSTILE"
        grep -qF "<$HOSTILE>" "$text"
        grep -qF "$name" "$text"
        grep -qF "$column" "$text"
        grep -qF "??\\" "$text"
    done
    [[ ! -e pwned ]]
}

@test "without librsvg a PNG is refused with how to get it, and SVG and scripts still work" {
    pulselock plot raw "$HOLD" --to 0.02 -o f.png
    cp f.png old.png
    run -1 without_librsvg plot raw "$HOLD" --to 0.01 -o f.png
    [[ $output == *'apt install librsvg2-2'* && ${#lines[@]} == 1 ]]
    cmp f.png old.png
    without_librsvg plot raw "$HOLD" --to 0.01 -o f.svg
    xmllint --noout f.svg
    without_librsvg plot raw "$HOLD" --to 0.01 -o f.gp
    near "$(over f.gp a1 count)" 40 0
}

@test "a kind that does not apply is refused with the reason" {
    plain_pulse >pulse.csv
    table 50 20 ppg 'rand()' >noise.csv
    refuses 1 'no trend' plot trend noise.csv -o f.gp
    refuses 1 'no carriers' plot lockin pulse.csv -o f.gp
    refuses 1 'leave out --all' plot pulse pulse.csv --all -o f.gp
    refuses 1 'no heart rate to draw' plot rate noise.csv -o f.gp
    refuses 1 'good beats' plot hrv noise.csv -o f.gp
    refuses 2 --compare plot agreement pulse.csv -o f.gp
    [[ ! -e f.gp ]]
}

@test "wrong usage is refused, and the input is spared" {
    plain_pulse >pulse.gp
    refuses 2 'overwrite the input' plot raw pulse.gp -o pulse.gp
    refuses 2 "no figure 'pie'" plot pie pulse.gp -o f.png
    refuses 2 'tells no format' plot raw pulse.gp -o f.jpg
    refuses 2 'needs a file' plot raw pulse.gp
    refuses 2 '--mark cannot' plot raw pulse.gp --mark lamp -o f.png
    refuses 0 'no time axis' plot spectrum pulse.gp --mark 1:lamp -o f.gp
    refuses 2 '--from 50 is past' plot pulse pulse.gp --from 50 -o f.png
    refuses 2 'too low' plot trend "$HOLD" --size 100x30mm -o f.png
    refuses 0 "mark 'late'" plot raw pulse.gp --mark 99:late -o f.gp
}

@test "figures of an hour stay under a megabyte" {
    pulselock simulate --signal baseband --rate 25 --scenario exercise --duration 3600 \
        -o hour.wav --truth hour.csv
    for kind in trend hrv agreement; do
        for format in svg pdf; do
            pulselock plot "$kind" hour.wav --compare hour.csv -o "f.$format"
            (($(wc -c <"f.$format") < 1000000))
        done
    done
}
