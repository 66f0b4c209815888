#!/usr/bin/env bats
# shellcheck disable=SC2154  # set by bats and by the support files
load ../support/common
load ../support/live

teardown() { end_jobs; }

quick() { run --separate-stderr pulselock run --unpaced "$@"; }

@test "--json holds one object a second and nothing else, and agrees with analyze" {
    pulselock run "${SIM[@]}" --unpaced --duration 60 --json -o r.wav >live.json 2>err
    pulselock analyze r.wav --json --series series.csv >offline.json
    jq -s . live.json >all.json
    holds '[.[].time_s] == [range(1; 61)]' all.json
    holds "(\"$(head -n 1 series.csv)\" | split(\",\")) - (.[0] | keys) == []" all.json
    holds '.[4:] | all(.state == "NORMAL" and .alarms == [] and .spo2_calibrated == false)' all.json
    near "$(jq '[.[4:][].hr_bpm] | add / length' all.json)" "$(jq .heart_rate_bpm offline.json)" 1
    near "$(length_of r.wav)" 60 0
    grep -q 'Heart rate' err
}

@test "plain lines end with the summary and the default name" {
    quick "${SIM[@]}" --duration 10
    [[ $status == 0 && ${lines[9]} == "00:10 "*" bpm  NORMAL "*uncalibrated && $output != *$'\e'* ]]
    recordings=(capture-????????-??????.wav)
    [[ $output == *"$(pulselock analyze "${recordings[0]}" | head -n 4)"* ]]
    [[ $stderr == *"the recording is ${recordings[0]}" ]]
}

@test "a breath-hold raises the trend alarm once, and it ends with the recovery" {
    pulselock run --input sim:breath-hold --rate 4000 --unpaced --duration 170 --json -o r.wav |
        jq -s . >all.json
    holds 'map(if .alarms | index("falling_trend") then "!" else "." end) | join("") |
        test("^[.]{80,}!{15,}[.]{20,}$")' all.json
    pulselock analyze r.wav --series series.csv
    near "$(jq 'map(.trend_pct // 0) | min' all.json)" \
        "$(awk -F, 'NR > 1 && $4 + 0 < least { least = $4 } END { print least }' series.csv)" 0.5
}

@test "movement gives no rate, and is not taken for a missing finger" {
    pulselock run --input sim:movement --rate 4000 --unpaced --duration 80 --json -o r.wav |
        jq -s . >all.json
    holds 'map(.state) | unique == ["NORMAL", "STARTING", "UNSTEADY"]' all.json
    holds 'map(.hr_bpm // empty) | min > 64 and max < 80' all.json
}

@test "limits and the options of the vitals apply" {
    quick "${SIM[@]}" --duration 12 --json -o r.wav --high-bpm 60 --curve linear:85,-0.01
    output=${lines[11]}
    holds '.state == "HIGH" and .alarms == ["high_rate", "low_spo2"] and (.spo2_pct | round) == 85'
}

@test "a replay keeps its own carriers, and a warning is told once with its remedy" {
    pulselock simulate --duration 12 --rate 4000 --carriers 530,370 --gain 4 -o in.wav
    quick --input file:in.wav -o r.wav --json
    [[ $status == 0 && $(grep -c '^pulselock: warning: .*ch1.*rail.*: shade' <<<"$stderr") == 1 ]]
    run pulselock analyze r.wav --json
    holds '(.carriers_hz | map(round)) == [530, 370] and .duration_s == 12'
}

@test "time slots are read live" {
    quick --input sim --signal multiplexed --duration 10 -o r.wav --json
    near "$(jq .hr_bpm <<<"${lines[9]}")" 72 3
}

@test "slots alone make a bench multiplexed, whatever carriers its settings hold" {
    echo 'carriers = 530,370' >bench.ini
    quick --config bench.ini --input sim --slots 10,5,9,1000 --duration 10 -o r.wav --json
    near "$(jq .hr_bpm <<<"${lines[9]}")" 72 3
    run pulselock check --config bench.ini --input sim --slots 10,5,9,1000 --duration 1 --json
    holds '.signal == "multiplexed"'
}

@test "an old recording needs --force, which takes its markers too" {
    echo old >r.wav
    printf '1\t2\told\n' >r.labels.txt
    refuses 1 --force run "${SIM[@]}" -o r.wav
    refuses 1 missing.wav run --input file:missing.wav -o r.wav --force
    [[ $(<r.wav) == old && -e r.labels.txt ]]
    quick "${SIM[@]}" --duration 1 -o r.wav --force
    [[ $status == 0 && ! -e r.labels.txt ]]
}

@test "an input and its markers are never overwritten" {
    pulselock simulate --scenario breath-hold --duration 20 --signal baseband -o in.csv
    sha256sum in.* >sums
    ln -s in.csv link.wav
    refuses 2 overwrite run --input file:in.csv -o link.wav --force
    refuses 2 overwrite run --input file:in.csv -o in.wav --force
    refuses 2 overwrite run --input - -o link.wav --force <in.csv
    refuses 2 overwrite run --input serial:- -o link.wav --force <in.csv
    sha256sum -c sums
}

@test "a failed start leaves no recording" {
    refuses 1 '' run --input serial:no-such-port
    refuses 1 '' run --input - </dev/null
    refuses 2 'not under' run "${SIM[@]}" --low-bpm 130
    refuses 2 'no plain file' run "${SIM[@]}" -o -
    refuses 2 --serve run "${SIM[@]}" --serve web
    refuses 1 folder run "${SIM[@]}" -o missing/r.wav
    [[ -z $(find . -name '*.wav') ]]
}

@test "each signal ends the run with its name and a whole recording" {
    for pair in INT:Ctrl-C TERM:SIGTERM HUP:'closed terminal'; do
        rm -f r.wav
        start_sim
        eventually lasts r.wav 0.2
        kill "-${pair%:*}" "$job"
        finish "$job"
        [[ $status == 0 && $(<err) == *"stopped by "*"${pair#*:}"*"recording is r.wav"* ]]
        run pulselock info r.wav --json
        holds '.warnings == []'
    done
}

@test "after kill -9 the recording holds every second that was shown" {
    start_sim --json
    eventually grep -q '"time_s": 2' out
    kill -KILL "$job"
    finish "$job"
    lasts r.wav "$(tail -n 1 out | jq .time_s)"
}

@test "a full disk is named, and what fitted is kept" {
    run bash -c 'ulimit -f 400; exec "$@"' - pulselock run "${SIM[@]}" --unpaced -o r.wav
    [[ $status == 1 && $output == *"cannot write r.wav"*"free some space"*"recording is r.wav"* ]]
    lasts r.wav 10
}

@test "a closed pipe ends the run, and a full one fails it" {
    pulselock run "${SIM[@]}" --unpaced --json -o r.wav 2>err | head -n 3 >out
    [[ ${PIPESTATUS[0]} == 0 && $(<err) == *"closed standard output"* ]]
    lasts r.wav 3
    run bash -c 'exec "$@" >/dev/full' - pulselock run "${SIM[@]}" --unpaced -o full.wav
    [[ $status == 1 && $output == *"cannot write standard output"* ]]
}

@test "a stalled standard output holds up neither the recording nor the end" {
    mkfifo pipe
    exec 4<>pipe
    dd if=/dev/zero of=pipe oflag=nonblock 2>/dev/null || true
    background pulselock run "${SIM[@]}" --json -o r.wav >pipe 2>err
    eventually lasts r.wav 2
    kill "$job"
    finish "$job"
    [[ $status == 0 && $(<err) == *SIGTERM*r.wav* ]]
}

@test "a board on a serial port is read and recorded, until it is unplugged" {
    pulselock simulate --signal baseband --duration 12 -o wave.csv
    awk -F, '/^[0-9]/ { printf "red=%d, ir=%d\r\n", $2 * 1e5, $3 * 1e5 }' wave.csv >lines
    background python3 "$ROOT/test/support/board.py" port lines 100
    board=$job
    eventually test -e port
    background pulselock run --input serial:port:250000 --rate 125 --json -o r.wav >out 2>err
    eventually grep -q '"time_s": 8' out
    kill "$board"
    finish "$job"
    [[ $status == 1 && $(<err) == *unplugged* ]]
    grep -q -- "warning: .* gives 125 Hz, but by the computer's clock" err
    near "$(sed -n 8p out | jq .hr_bpm)" 72 3
    lasts r.wav 8
}

@test "settings come from the XDG place, under the options" {
    mkdir -p config/pulselock
    cp "$ROOT/test/samples/settings-1.ini" config/pulselock/settings.ini
    quick --duration 6 -o r.wav
    [[ ${lines[5]} == *LOW* && $output == *"at 4000 Hz"*"red at 530"* ]]
    quick --duration 6 -o again.wav --low-bpm 40
    [[ ${lines[5]} == *NORMAL* ]]
    quick --config "$ROOT/data/settings.ini" --input sim --duration 1 -o example.wav
    [[ $status == 0 ]]
    refuses 1 missing.ini run --config missing.ini
    refuses 1 'too long' run --config /dev/zero
}
