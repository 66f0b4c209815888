#!/usr/bin/env bats
# What pulselock writes reads back as what it was.
# shellcheck disable=SC2154  # set by bats
load ../support/common

SAMPLE=$ROOT/test/samples/recording-v1.wav

simulate_rest() { pulselock simulate --duration 15 --rate 4000 --carriers 530,370 --spo2 97 -o rest.wav "$@"; }

# is_rest FILE ARGUMENT...
is_rest() {
    run -0 --separate-stderr pulselock analyze --json "$@"
    holds '.simulated and (.spo2_pct - 97 | fabs) < 0.5 and all(.warnings[]; .code != "ambiguous")'
}

# The sample holds 2 + 0.25 sin(700 Hz) and 1 + 0.5 sin(430 Hz), with a gap from frame 4348 to 5000.
@test "convert writes volts, and NaN in a gap" {
    pulselock convert "$SAMPLE" -o raw.csv
    [[ $(head -n 1 raw.csv) == 'time_s,ch1 (V),ch2 (V)' && $(wc -l <raw.csv) == 6501 ]]
    [ "$(grep -c ',NaN,NaN$' raw.csv)" = 652 ]
    awk -F, 'NR > 1 && $2 != "NaN" && ($2 - 2 - 0.25 * sin(2 * atan2(0, -1) * 700 * $1)) ^ 2 > 1e-10 { exit 1 }' raw.csv
}

@test "every sample survives the way through each format" {
    pulselock convert "$SAMPLE" -o a.mat
    pulselock convert a.mat -o b.csv
    pulselock convert b.csv -o c.wav
    pulselock convert "$SAMPLE" -o first.csv
    pulselock convert c.wav -o last.csv
    diff <(tail -n +2 first.csv) <(tail -n +2 last.csv)
}

@test "a converted capture keeps its carriers and stays simulated" {
    simulate_rest
    for name in raw.csv raw.mat raw.wav; do
        pulselock convert rest.wav -o $name
        is_rest $name
    done
}

@test "a part is cut out, and takes up no markers that do not fit it" {
    simulate_rest --scenario breath-hold
    pulselock convert rest.wav --from 2 --to 3 -o part.mat
    run -0 pulselock info part.mat --json
    holds '.frames == 4000'
    refuses 1 'markers of rest.wav' convert rest.wav --from 2 -o rest.mat
    refuses 1 'markers of rest.wav' convert part.mat -o rest.mat
    pulselock convert rest.wav -o rest.mat
    refuses 2 'leave no sample' convert rest.wav --from 20 -o late.csv
    refuses 2 'tells no format' convert rest.wav -o rest.xlsx
}

@test "the light from demod reads back with the bench's LEDs, and is not demodulated again" {
    simulate_rest
    pulselock demod rest.wav -o light.csv
    pulselock demod rest.wav >redirected.csv
    pulselock demod rest.wav --lab -o lab.csv
    sed -i 's/$/\r/' redirected.csv
    for name in light.csv redirected.csv lab.csv; do
        [[ $(head -n 1 $name) == time_s,red,ir* ]]
        is_rest $name
        holds '.signal == "baseband"'
    done
}

@test "without its description the light's wavelengths are in doubt, and the remedy works" {
    simulate_rest
    pulselock demod rest.wav | cat >bare.csv
    run -0 --separate-stderr pulselock analyze bare.csv --json
    holds '.spo2_pct < 90 and any(.warnings[]; .message | contains("--wavelengths 624,940"))'
    for nm in 660,940 624,940; do
        run -0 --separate-stderr pulselock analyze bare.csv --json --wavelengths $nm
        holds 'all(.warnings[]; .code != "ambiguous")'
    done
    holds '(.spo2_pct - 97 | fabs) < 0.5'
}

@test "a description is not believed of another table, if damaged, or if newer" {
    cp "$ROOT"/test/samples/light-v1.csv* .
    sed '$d' light-v1.csv >edited.csv
    cp light-v1.csv.json edited.csv.json
    run -0 pulselock info edited.csv --json
    holds '(.simulated | not) and (.warnings[0].message | contains("edited or replaced"))'
    refuses 1 'give the table itself' info light-v1.csv.json
    sed -i 's/"pulselock_description": 1/"pulselock_description": 2/' light-v1.csv.json
    refuses 1 'update pulselock' info light-v1.csv
    truncate -s 60 light-v1.csv.json
    run -0 pulselock info light-v1.csv --json
    holds '.warnings[0].message | contains("is damaged")'
}

@test "run writes no WAV under a table's name, and its remedy works" {
    refuses 2 'give -o out.wav, and afterwards use pulselock convert out.wav -o out.csv' \
        run --input sim -o out.csv
    [ ! -e out.csv ]
    pulselock run --input sim --rate 4000 --unpaced --duration 1 -o out.wav
    pulselock convert out.wav -o out.csv
    [ "$(wc -l <out.csv)" = 4001 ]
}
