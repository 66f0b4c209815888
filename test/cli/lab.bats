#!/usr/bin/env bats
# The stages of the lab: their checks and figures, the one report, and the manual's own steps.
load ../support/common
load ../support/figures

# The same tone for each wired stage, as an awk expression.
TONE='1.5 * sin(2*pi*500*t)'

# finds CODES STAGE TITLES EXPRESSIONS: check has exactly these findings in such a table.
finds() {
    table 8000 0.5 "$3" "$4" >bench.csv
    run pulselock check bench.csv --stage "$2" --json
    holds "([.findings[].code] | unique | join(\" \")) == \"$1\""
    [[ $status == "$([[ -n $1 ]] && echo 3 || echo 0)" ]]
}

page() { xmllint --html --xpath "$1" out/report.html 2>/dev/null; }

@test "every step of the manual works, and draws every picture that it shows" {
    "$ROOT/scripts/doc-figures" . >printed.txt 2>&1
    [[ $(grep -c 'no fault found' printed.txt) == 5 ]]
    for picture in "$ROOT"/docs/figures/*.png; do
        [[ -s ${picture##*/} ]] || ! grep -qF "${picture##*/}" "$ROOT/docs/lab.md"
    done
}

@test "the manual's circuit in ngspice passes each stage, with the values of its design" {
    ngspice -b "$ROOT/docs/circuit.cir" >spice.log 2>&1
    for stage in drive amplifier led detector; do
        pulselock check $stage.txt --stage $stage --json >$stage.json
    done
    near "$(jq .amplifier.gain amplifier.json)" -1.6 0.001
    near "$(jq .amplifier.offset amplifier.json)" 2.5071 0.001 # 9 V x 12 / 112 x 2.6
    near "$(jq '.channels[0].mean_current_ma' led.json)" "$(awk '$1 == "red_mean_ma" { print $3 }' spice.log)" 0.05
    near "$(jq '.channels[0].room_light' detector.json)" 0.5 0.01
    run -0 pulselock report detector.txt led.txt drive.txt amplifier.txt -o out
    for stage in drive amplifier led detector; do [[ $output == *"$stage.txt: $stage stage"* ]]; done
}

@test "the drive stage names a missing, swapped, mixed, faint or flattened tone" {
    local ir='1.5 * sin(2*pi*327*t)' titles='a (V),b (V)'
    finds '' drive "$titles" "$TONE, $ir"
    finds no_carrier drive "$titles" "$TONE, 0.001 * rand()"
    finds swapped drive "$titles" "$ir, $TONE"
    finds mono_drive drive "$titles" "$TONE + $ir, $TONE + $ir"
    finds weak_carrier drive "$titles" "0.1 * $TONE, 0.1 * $ir"
    finds clipped drive "$titles" "($TONE > 1 ? 1 : $TONE), $ir"
}

@test "the amplifier stage fits its line past flat tops and a delay, and names wrong wiring" {
    local out="2.5 - 1.6 * $TONE" titles='in (V),out (V)'
    finds clipped amplifier "$titles" "$TONE, ($out > 3.6 ? 3.6 : $out)"
    holds '.mains_hz == null and (.amplifier | (.gain + 1.6 | fabs) < 0.001 and (.flat_high - 3.6 | fabs) < 0.001)'
    finds '' amplifier "$titles" "$TONE, 2.5 - 2.4 * sin(2*pi*500*t - pi/18)"
    holds '.amplifier | (.gain + 1.6 | fabs) < 0.002 and (.lag_deg - 10 | fabs) < 0.1'
    finds swapped amplifier "$titles" "$out, $TONE"
    finds dead_channel amplifier "$titles" "$TONE, 2.5 + 0.001 * rand()"
    finds out_of_range amplifier "$titles" "$TONE, -1.6 * $TONE"
}

@test "the fit's uncertainties are the standard errors of least squares" {
    # Noise of 0.1 V from end to end has an RMS of 28.9 mV, over 4000 samples of 1.06 V RMS.
    finds '' amplifier 'in (V),out (V)' "$TONE, 2.45 - 1.6 * $TONE + 0.1 * rand()"
    near "$(jq .amplifier.gain_uncertainty <<<"$output")" 0.000430 0.00003
    near "$(jq .amplifier.offset_uncertainty <<<"$output")" 0.000456 0.00003
    pulselock plot transfer bench.csv -o transfer.gp
    near "$(over transfer.gp a2 max)" 4.9 0.01
    refuses 1 'one channel' plot transfer <(plain_pulse) -o none.gp
}

@test "one LED is enough at its stage, and its current is drawn in mA" {
    local half="($TONE > 0 ? $TONE : 0)" # a mean of 1.5 V / pi, which is 8 mA in 60 ohms
    finds led_current led 'r (V)' "0.1 * $half"
    finds led_current led 'r (V)' "2.5 + 1.6 * $TONE"
    [[ $output == *differential* ]]
    finds '' led 'r (V)' "2 * $half"
    pulselock plot current bench.csv --shunt 100ohm -o current.gp
    near "$(over current.gp a1 max)" 30 0.01
}

@test "the teaching filter's step follows its cause, and a slow filter is named" {
    table 4000 4 'a (V)' "(t > 2) * $TONE" >step.csv
    pulselock plot lockin step.csv --carriers 500 --lab --tau 100ms -o step.gp
    near "$(over step.gp b1 max 0 2)" 0 0.0001
    near "$(over step.gp b1 max 0 2.2)" 0.4455 0.01 # 0.75 (1 - 3 / e^2) after two time constants
    pulselock simulate --duration 20 --rate 4kHz -o rest.wav
    run -0 pulselock analyze rest.wav --json --tau 0.1
    holds 'any(.warnings[]; .code == "slow_filter" and (.message | contains("--tau 10ms")))'
    run -0 pulselock analyze rest.wav --json --tau 10ms
    holds 'all(.warnings[]; .code != "slow_filter")'
}

@test "one report puts the captures in the order of the lab, and a rerun clears what is stale" {
    for scenario in aim breath-hold drive led rest transfer; do
        pulselock simulate --scenario $scenario --rate 4000 -o $scenario.wav
    done
    printf '5\t5\tevent 1\n' >>breath-hold.labels.txt
    pulselock report ./*.wav --author "$HOSTILE" --mark '5.4:cough' -o out
    [[ $(page '//ol/li/a/text()' | paste -sd,) == 'The drive,The amplifier,The LEDs,The detector,The pulse,The breath-hold' ]]
    [[ $(page 'string(//address)') == "$HOSTILE" ]]
    [[ $(page 'string(//body)') == *'Vout = (-1.'*cough* && $(page 'string(//body)') != *'event 1'* ]]
    holds '.stage == "led"' out/3-led-check.json
    holds '.hold_s == 90' out/6-hold-summary.json
    pulselock report aim.wav=led rest.wav -o out
    [[ -e out/1-led-check.json && -z $(find out -name '[3-6]-*') ]]
    refuses 2 'one capture' report aim.wav rest.wav --to 5 -o out
}

@test "figures take labels, limits and smoothing, and several captures line up at their holds" {
    pulselock simulate --scenario breath-hold --rate 4000 -o a.wav
    pulselock plot trend a.wav -o plain.gp
    pulselock plot trend a.wav --smooth 30s --x-label Zeit --y-label 1:Rot --y-limits -33,11 -o own.gp
    grep -q 'Zeit (s)' own.gp
    grep -q 'Rot (V)' own.gp
    [[ $(grep -c 'yrange \[-33:11\]' own.gp) == 1 ]]
    near "$(over own.gp d2 mean 100 100)" "$(over plain.gp d2 mean 85 115)" 0.1
    refuses 2 'no panel 5' plot trend a.wav --y-limits 5:0,1 -o none.gp

    nadir=$(over plain.gp d2 argmin)
    cp a.wav b.wav
    printf '50\t110\tbreath-hold\n' >b.labels.txt
    pulselock plot trend a.wav b.wav -o both.gp
    near "$(over both.gp b1 argmin)" "$((${nadir%.*} - 20))" 0
    near "$(over both.gp b2 argmin)" "$((${nadir%.*} - 50))" 0
    refuses 2 'only trend and rate' plot raw a.wav b.wav -o none.gp
}

@test "an option's error names its unit, and a mistyped name gets a suggestion" {
    refuses 2 'a number of seconds' analyze x.wav --tau 5kHz
    refuses 2 'did you mean analyze?' analyse x.wav
    refuses 2 'did you mean --carriers?' analyze x.wav --carier 500
    refuses 2 'did you mean trend?' plot trnd x.wav -o x.png
    refuses 2 'see pulselock --help' xylophone
}
