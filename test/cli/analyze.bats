#!/usr/bin/env bats
# analyze and check on what simulate makes, against the simulator's ground truth.
load ../support/common

# mean FILE COLUMN
mean() { awk -F, -v column="$2" 'NR > 1 && $column != "" { sum += $column; n++ } END { print sum / n }' "$1"; }

# plain_table TITLES AWK_FIELDS: a plain pulse wave at 100 Hz, whose $2 is red and $3 is IR.
plain_table() {
    pulselock simulate --signal baseband --duration 30 --noise 0.0001 -o plain.csv
    echo "$1"
    awk -F, -v OFS=, "/^[0-9]/ { print $2 }" plain.csv
}

@test "a breath-hold gives its heart rate, its dip and its marker" {
    pulselock simulate --scenario breath-hold --seed 7 --rate 8000 -o hold.wav --truth truth.csv --beats true.csv
    run --separate-stderr pulselock analyze hold.wav --json --beats beats.csv --series series.csv
    holds '.signal == "modulated" and .simulated and .duration_s == 180 and .spo2_calibrated == false'
    holds '(.heart_rate_bpm - 72 | fabs) < 0.5 and (.dips | length) == 1'
    holds '.markers == [{start_s: 20, end_s: 110, text: "breath-hold"}]'
    IFS=, read -r nadir_s _ _ _ _ lowest_pct _ < <(sort -t, -k6 -g truth.csv | sed -n 2p)
    near "$(jq '.dips[0].nadir_s' <<<"$output")" "$nadir_s" 4
    near "$(jq .lowest_spo2_pct <<<"$output")" "$lowest_pct" 0.5
    holds '.hold_s == 90 and .trend_of == "ratio" and .dips[0].evidence == "both"'
    holds '(.dips[0].spo2_fall_pct - 9 | fabs) < 1 and (110 - 25 * .curve_ratio_r - .spo2_pct | fabs) < 0.1'
    near "$(awk -F, '$1 == 100 { print $4 }' series.csv)" "$(awk -F, '$1 == 100 { print $4 }' truth.csv)" 0.4
    near "$(wc -l <beats.csv)" "$(wc -l <true.csv)" 1
    near "$(mean series.csv 6)" "$(mean truth.csv 6)" 0.4
    [ "$(head -n 1 beats.csv)" = time_s,ibi_ms,ratio_r,good ]
    [ "$(head -n 1 series.csv)" = time_s,hr_bpm,resp_brpm,trend_pct,ratio_r,spo2_pct,perfusion_pct,status,spo2_change_pct ]
    run pulselock analyze hold.wav
    [[ $output == *simulated*" 7"[12].*bpm*uncalibrated*"nadir at"*"not a medical device"* && $output != *$'\033'* ]]
}

@test "a marked hold without a dip says what could have shown, and one LED says why it cannot" {
    pulselock simulate --duration 90 --rate 2000 -o rest.wav
    printf '20\t55\tbreath-hold\n' >rest.labels.txt
    run --separate-stderr pulselock analyze rest.wav --json
    holds '.hold_s == 35 and .dips == [] and .smallest_fall_pct >= 1.5 and .smallest_fall_pct < 3'
    pulselock analyze rest.wav | tr -s ' \n' ' ' | grep -q 'There is no dip. A fall of [12].[0-9] points'
    run --separate-stderr pulselock analyze rest.wav --carriers 500 --json
    holds '.trend_of == "level" and .smallest_fall_pct == null'
    pulselock analyze rest.wav --carriers 500 | tr -s ' \n' ' ' | grep -q 'One LED cannot show a dip'
}

@test "--hold stands in for the marked hold, and leaves the other markers and their file" {
    pulselock simulate --scenario breath-hold --signal baseband -o hold.wav
    printf '5\t9\tbreath-hold\n60\t60\tlamp on\n' >hold.labels.txt
    run --separate-stderr pulselock analyze hold.wav --json --hold 20,110
    holds '.hold_s == 90 and [.markers[].text] == ["breath-hold", "lamp on"]'
    [[ $(head -n 1 hold.labels.txt) == $'5\t9\tbreath-hold' ]]
    refuses 2 'a later end' analyze hold.wav --hold 110,20
    refuses 1 'ends at 180.0 s' analyze hold.wav --hold 20,200
}

@test "with --vary each seed is another person, but what is given stays" {
    for seed in 1 2 3 4; do
        pulselock simulate --scenario breath-hold --signal baseband --vary --seed "$seed" --breathing 12 -o "$seed.wav"
    done
    output=$(pulselock analyze ./?.wav --json | jq -s .)
    holds '[.[].heart_rate_bpm] | max - min > 5'
    holds '[.[].dips[0].spo2_fall_pct] | max - min > 2'
    holds '([.[].hold_s] | unique | length) > 2 and all(.[]; (.respiration_brpm - 12 | fabs) < 1)'
}

@test "each kind of signal is recognised in a file that does not say what it is" {
    for signal in modulated multiplexed baseband; do
        pulselock simulate --signal $signal --duration 20 --rate 11025 --heart-rate 88 --spo2 93 -o own.wav
        sox own.wav -b 24 bare.wav
        run --separate-stderr pulselock analyze bare.wav --json
        holds ".signal == \"$signal\" and .simulated == false"
        holds '(.heart_rate_bpm - 88 | fabs) < 1 and (.spo2_pct - 93 | fabs) < 0.7'
    done
}

@test "a seed gives the same capture, as WAV and as CSV, and another seed another" {
    for name in a.wav b.wav a.csv; do pulselock simulate --duration 12 --rate 4000 --seed 5 -o $name; done
    pulselock simulate --duration 12 --rate 4000 --seed 6 -o - >c.wav
    cmp a.wav b.wav
    run ! cmp -s a.wav c.wav
    pulselock analyze a.wav a.csv --json | jq -s . >both.json
    holds '.[0].beats == .[1].beats and (.[0].ratio_r - .[1].ratio_r | fabs) < 0.001 and .[1].simulated' both.json
}

@test "each faulty scenario gets its warning" {
    warns() {
        pulselock simulate --duration 30 --rate 8000 -o faulty.wav "${@:2}"
        run --separate-stderr pulselock analyze faulty.wav --json
        holds "any(.warnings[]; .code == \"$1\")"
    }
    warns no_pulse --scenario no-finger
    holds '.heart_rate_bpm == null and .spo2_pct == null'
    warns no_pulse --scenario aim
    warns motion --scenario movement
    warns clipped --gain 4
    holds '.heart_rate_bpm == null'
    warns mains_on_carrier --mains 50
    warns carrier_offset --clock-error 14000
    holds '(.carriers_hz[0] - 507 | fabs) < 0.01 and (.heart_rate_bpm - 72 | fabs) < 1'
}

@test "with one LED dark there is a heart rate and no R" {
    pulselock simulate --duration 20 --rate 8000 --carriers 327 -o one.wav
    run --separate-stderr pulselock analyze one.wav --carriers 500,327 --json
    holds '.carriers_hz[0] == null and .ratio_r == null and (.heart_rate_bpm - 72 | fabs) < 1'
    holds 'any(.warnings[]; .code == "no_carrier" and (.message | contains("no red carrier")))'
}

# shellcheck disable=SC2016  # the fields are awk's
@test "columns are chosen by name in any case, else by which holds a pulse" {
    columns_are() {
        run --separate-stderr pulselock analyze table.csv --rate 100 --json "${@:2}"
        holds ".columns == $1 and (.heart_rate_bpm - 72 | fabs) < 1"
    }
    plain_table 'Infra-Red,filtered,redValue' '$3, sin(NR), $2' >table.csv
    columns_are '{red: "redValue", ir: "Infra-Red"}'
    columns_are '{ppg: "redValue"}' --ppg 3
    plain_table 'RESP,pulse rate,PLETH' 'sin(NR / 60), 72, $3' >table.csv
    columns_are '{ppg: "PLETH"}'
    plain_table 'red,ir' '0, $3' >table.csv
    columns_are '{ppg: "ir"}'
    plain_table 'a,b,c' 'rand(), $3, 21.5' >table.csv
    columns_are '{ppg: "b"}'
    plain_table 'a,b' '$2, $3' >table.csv
    columns_are '{red: "a", ir: "b"}'
    holds 'any(.warnings[]; .code == "ambiguous" and (.message | contains("--red")))'
}

@test "a class is reported in the order given, past a bad file, with safe names" {
    pulselock simulate --duration 40 --heart-rate 60 -o slow.wav
    pulselock simulate --duration 10 --heart-rate 100 --rate 4000 -o '=1+1,"x".wav'
    echo nonsense >bad.wav
    run --separate-stderr pulselock analyze slow.wav bad.wav '=1+1,"x".wav' --csv
    # shellcheck disable=SC2154  # run sets stderr
    [[ $status == 1 && ${#lines[@]} == 4 && $stderr == *bad.wav* ]]
    near "$(cut -d, -f6 <<<"${lines[1]}")" 60 1
    python3 -c 'import csv, sys; row = list(csv.DictReader(sys.stdin))[1]
assert [key for key in row if row[key] != ""] == ["file", "error"], row' <<<"$output"
    [[ ${lines[3]} == "\"'=1+1,\"\"x\"\".wav\",modulated,"* ]]
    run --separate-stderr pulselock analyze bad.wav slow.wav --json
    output=$(jq -s . <<<"$output")
    holds '(.[0] | has("error")) and .[1].file == "slow.wav"'
    refuses 2 "one file at a time" analyze slow.wav slow.wav --beats beats.csv
}

@test "a part keeps the capture's times, in every table" {
    pulselock simulate --signal baseband -o rest.wav
    pulselock analyze rest.wav --from 20 --to 50 --wave wave.csv --hrv hrv.csv --window 15 --series - >series.csv
    [[ $(sed -n 2p series.csv) == 20,* && $(sed -n 2p wave.csv) == 20.000,* ]]
    [[ $(wc -l <wave.csv) == 3001 && $(wc -l <hrv.csv) == 3 && $(sed -n 3p hrv.csv) == 35.00,50.00,* ]]
    near "$(mean hrv.csv 4)" 833 10
}

@test "a capture that is cut, too short or too slow says so" {
    pulselock simulate --duration 20 --rate 4000 -o whole.wav
    head -c 400000 whole.wav >cut.wav
    run --separate-stderr pulselock analyze cut.wav --json
    holds 'any(.warnings[]; .code == "truncated") and (.heart_rate_bpm - 72 | fabs) < 2'
    run --separate-stderr pulselock analyze whole.wav --json --to 0.01
    holds 'any(.warnings[]; .code == "too_short") and .heart_rate_bpm == null'
    refuses 1 "too few" analyze whole.wav --rate 1
}

@test "check passes a sound bench, live too, and its suggestion cures 50 Hz mains" {
    pulselock check --input sim --duration 4 --json >live.json
    holds '.findings == [] and .suggested_carriers_hz == [500, 327] and (.channels | length) == 2' live.json
    pulselock simulate --duration 10 --mains 50 -o europe.wav
    run -3 --separate-stderr pulselock check europe.wav --json
    holds '[.findings[].code] == ["mains_on_carrier"] and .mains_hz == 50'
    pulselock simulate --duration 10 --mains 50 -o europe.wav \
        --carriers "$(jq -r '.suggested_carriers_hz | join(",")' <<<"$output")"
    run -0 pulselock check europe.wav
    [[ $output == *"no fault found"* ]]
}

@test "check measures a few milliseconds from an oscilloscope" {
    pulselock simulate --scenario amplifier --duration 0.04 --rate 200000 --carriers 500 --photodiodes 1 -o scope.csv
    run -3 --separate-stderr pulselock check scope.csv --shunt 60 --json
    holds '[.findings[].code] == ["led_current"]'
    holds '.channels[0] | (.carriers[0].amplitude - 2.4 | fabs) < 0.01 and (.peak_current_ma - 81.7 | fabs) < 0.2'
}

@test "under a cap on memory, long files that each fit are all read" {
    (ulimit -v 262144 && pulselock --version) || skip "a sanitizer needs more address space"
    pulselock simulate --signal baseband --rate 10 --duration 60000 -o long.wav
    ulimit -v 262144
    run --separate-stderr pulselock analyze long.wav long.wav --csv
    [[ $status == 0 && ${#lines[@]} == 3 ]]
}
