#!/usr/bin/env bats
# No command loses a file by accident.
# shellcheck disable=SC2154  # set by bats and by the support files
load ../support/common
load ../support/live

teardown() { end_jobs; }

SHORT=(--duration 10 --rate 4000)

# Every way to write a file, each to be followed by the file's name.
WRITERS=('analyze sim.wav --beats' 'analyze sim.wav --series' 'analyze sim.wav --wave' 'analyze sim.wav --hrv'
    'demod sim.wav -o' 'demod sim.wav --average -o' 'plot raw sim.wav --to 0.1 --format gp -o'
    'convert sim.wav --to 1 -o' 'tone --duration 1 -o' 'simulate --duration 1 -o'
    'simulate --duration 2 -o new.wav --truth' 'simulate --duration 2 -o new.wav --beats')

@test "no writer replaces a capture, a log, markers, a calibration or a stranger's file" {
    pulselock simulate "${SHORT[@]}" -o sim.wav
    mkdir kept
    seq 100 >kept/capture.csv
    printf 'Time,SpO2,Pulse\n0,98,70\n10,97,71\n' >kept/log.csv
    printf '1.0\t1.0\tcough\n' >kept/mine.labels.txt
    echo 'Dear diary' >kept/notes.csv
    sox -n -r 8000 kept/real.wav synth 0.1 sine 500
    cp "$ROOT"/test/samples/{calibration-v1.ini,matlab-v7.mat} kept
    cksum kept/* >before
    for writer in "${WRITERS[@]}"; do
        read -ra words <<<"$writer"
        for file in kept/*; do
            run ! pulselock "${words[@]}" "$file"
            [[ $output == *'would be overwritten'* || $output == *'tells no format'* ]]
        done
    done
    refuses 1 'holds a capture or a log' calibrate sim.wav=98 -o kept/log.csv
    refuses 1 'holds a calibration' run "${SIM[@]}" --duration 1 --force -o kept/calibration-v1.ini
    cksum kept/* | diff - before
}

@test "each writer replaces an empty file, and then its own output" {
    pulselock simulate "${SHORT[@]}" -o sim.wav
    for writer in "${WRITERS[@]}"; do
        read -ra words <<<"$writer"
        rm -f out.csv*
        touch out.csv
        pulselock "${words[@]}" out.csv
        [ -s out.csv ]
        pulselock "${words[@]}" out.csv
    done
}

@test "a glob after --beats costs no capture, be it simulated or derived" {
    pulselock simulate --signal baseband --duration 10 -o b.csv
    pulselock simulate --signal baseband --duration 10 -o a.csv
    refuses 1 'a.csv holds a simulated capture' analyze --beats ./*.csv
    rm a.csv
    pulselock convert b.csv -o a.csv
    refuses 1 'a.csv holds a converted capture' analyze --series ./*.csv
}

@test "simulate replaces only the markers that it wrote for that very file" {
    pulselock simulate --scenario breath-hold "${SHORT[@]}" -o hold.wav
    pulselock simulate --scenario breath-hold --duration 9 --rate 4000 -o hold.wav
    [[ $(<hold.labels.txt) == 1.0*5.5*breath-hold ]]
    pulselock simulate "${SHORT[@]}" -o hold.wav
    [ ! -e hold.labels.txt ]
    printf '1.0\t1.0\tcough\n' >hold.labels.txt
    refuses 1 'holds the markers of hold.wav' simulate --scenario breath-hold "${SHORT[@]}" -o hold.csv
    refuses 1 'simulate did not write' simulate "${SHORT[@]}" -o hold.wav
    refuses 1 'holds the markers of hold.wav' run "${SIM[@]}" --duration 1 --force -o hold.w64
    [[ $(<hold.labels.txt) == *cough ]]
}

@test "a recording in progress is locked, under any name" {
    start_sim
    eventually lasts r.wav 0.5
    ln r.wav link.wav
    refuses 1 'being recorded' run "${SIM[@]}" --duration 1 --force -o r.wav
    refuses 1 'being recorded' run "${SIM[@]}" --duration 1 --force -o link.wav
    refuses 1 'being recorded' simulate --duration 1 -o r.wav
    kill "$job"
    finish "$job"
    [ "$status" = 0 ]
    lasts r.wav 0.5
    pulselock run "${SIM[@]}" --unpaced --duration 1 --force -o r.wav
}

@test "a recording that is deleted or replaced in mid-run is saved again, and the run fails" {
    for saved in r.wav r.wav.rescued.wav; do
        rm -f r.wav
        start_sim
        eventually lasts r.wav 0.5
        rm r.wav
        [ $saved = r.wav ] || echo other >r.wav
        kill "$job"
        finish "$job"
        [[ $status == 1 && $(<err) == *"saved again as $saved:"* ]]
        lasts $saved 0.5
    done
    [ "$(<r.wav)" = other ]
}
