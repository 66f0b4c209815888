#!/usr/bin/env bats
load ../support/common

# 1 + 0.03 sin(2 pi 500 t - pi/4) + 0.15 sin(2 pi 60 t), and a reference at 500 Hz.
worked_example() {
    awk 'BEGIN {
        pi = atan2(0, -1); print "time_s,volts,sync"
        for (n = 0; n < 10000; n++) {
            t = n / 10000
            printf "%.4f,%.8f,%.8f\n", t, 1 + 0.03 * sin(2 * pi * 500 * t - pi / 4) + 0.15 * sin(2 * pi * 60 * t),
                sin(2 * pi * 500 * t + pi / 4)
        }
    }' >worked.csv
}

# cell ROW COLUMN, of the last output; the titles are row 0.
cell() { cut -d, -f "$2" <<<"${lines[$1]}"; }

@test "the worked example averages to 0.03 at -45 degrees, or at -90 from its reference" {
    worked_example
    run --separate-stderr pulselock demod worked.csv --carriers 500 --ppg volts --average
    [ "${lines[0]}" = led,carrier_hz,amplitude,uncertainty,phase_deg ]
    [ "$(cell 1 1)" = red ]
    near "$(cell 1 2)" 500 0.002
    near "$(cell 1 3)" 0.03 0.000003
    near "$(cell 1 4)" 0 0.000003
    near "$(cell 1 5)" -45 0.2
    run --separate-stderr pulselock demod worked.csv --carriers 500 --ref-channel sync --average
    near "$(cell 1 5)" -90 0.01
}

@test "--lab gives a row for every sample, at half the amplitude" {
    worked_example
    run --separate-stderr pulselock demod worked.csv --carriers 500 --red 1 --lab --alpha 0.002
    [ "${#lines[@]}" = 10001 ]
    [ "${lines[1]}" = 0.0000,0 ]
    near "$(cell 10000 2)" 0.015 0.0001
    # shellcheck disable=SC2154  # run sets stderr
    [[ $stderr == *"time constant 50 ms, noise bandwidth 2.5 Hz"* ]]
}

@test "the columns follow the options, and the filter is told on standard error" {
    pulselock simulate --duration 3 -o rest.wav
    run --separate-stderr pulselock demod rest.wav
    [[ ${lines[0]} == time_s,red,ir && ${#lines[@]} == 301 && $(cell 300 1) == 2.99 ]]
    [[ $stderr == *"9.07 ms, noise bandwidth 13.8 Hz, settling to 99 % in 60.2"* ]]
    run --separate-stderr pulselock demod rest.wav --all --from 1 --to 2 --out-rate 20
    [[ ${lines[0]} == time_s,ch1_red,ch1_ir,ch2_red,ch2_ir && ${#lines[@]} == 21 && $(cell 1 1) == 1.00 ]]
    near "$(awk -F, '{ print $4 / $2 }' <<<"${lines[10]}")" 0.3 0.001
    run --separate-stderr pulselock demod - --xy <rest.wav
    [ "${lines[0]}" = time_s,red,ir,red_x,red_y,red_phase_deg,ir_x,ir_y,ir_phase_deg ]
}

@test "the amplifier stage's sine is found anywhere, and has no second harmonic" {
    pulselock simulate --scenario amplifier --carriers 1234,777 --clock-error 0 -o sine.wav
    run --separate-stderr pulselock demod sine.wav --carriers auto --average
    near "$(cell 1 2)" 1234 0.01
    near "$(cell 2 2)" 777 0.01
    near "$(cell 2 3)" 2.4 0.001
    run --separate-stderr pulselock demod sine.wav --harmonic 2 --average
    near "$(cell 1 3)" 0 0.0002
    run --separate-stderr pulselock demod sine.wav --carriers 500,327 --average
    [[ $stderr == *"try --carriers 1234,777"* ]]
}

@test "what the lock-in cannot do is refused with the remedy" {
    pulselock simulate --duration 1 --rate 4000 -o rest.wav
    seq 500 | awk '{ print sin($1) }' >bare.txt
    : >empty.wav
    refuses 1 "missing.wav" demod missing.wav
    refuses 1 "empty" demod empty.wav
    refuses 1 "--rate" demod bare.txt
    refuses 1 "Nyquist" demod bare.txt --rate 100
    refuses 1 "too short" demod rest.wav --to 0.05
    refuses 2 "Nyquist" demod rest.wav --carriers 2000
    refuses 2 "Nyquist" demod rest.wav --harmonic 4
    refuses 2 "told apart" demod rest.wav --carriers 500,505
    refuses 2 "only one" demod rest.wav --alpha 0.1 --tau 1
    refuses 2 "from 1 to 8" demod rest.wav --order 9
    refuses 2 "ch1, ch2" demod rest.wav --red 3
    refuses 2 "past the end" demod rest.wav --from 5
    refuses 2 "not after" demod rest.wav --from 0.5 --to 0.2
    refuses 2 "bare recurrence" demod rest.wav --lab --average
}
