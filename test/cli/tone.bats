#!/usr/bin/env bats
load ../support/common

# sox_stat FILE CHANNEL NAME
sox_stat() { sox "$1" -n remix "$2" stat 2>&1 | awk -F: -v name="$3" '$1 ~ name { print $2 + 0 }'; }

@test "tone writes a plain 16-bit WAV with red on the left and IR on the right" {
    pulselock tone -o drive.wav --duration 4
    [[ $(soxi -e drive.wav) == 'Signed Integer PCM' && $(soxi -s drive.wav) == 176400 ]]
    near "$(sox_stat drive.wav 1 Rough)" 500 2
    near "$(sox_stat drive.wav 2 Rough)" 327 2
    near "$(sox_stat drive.wav 1 'Maximum amplitude')" 0.8 0.001
    pulselock tone -o - --duration 4 | cmp - drive.wav
}

@test "one slow carrier at full level leaves the right side silent" {
    pulselock tone -o drive.wav --duration 4 --carriers 5 --level 1
    near "$(sox_stat drive.wav 1 Rough)" 5 1
    near "$(sox_stat drive.wav 1 'Maximum amplitude')" 1 0.001
    near "$(sox_stat drive.wav 1 'Maximum delta')" 0 0.002
    near "$(sox_stat drive.wav 2 'RMS +amplitude')" 0 0
}

@test "time slots from tone are understood by demod" {
    pulselock tone -o drive.wav --duration 4 --signal multiplexed --slots 8,2,5,900 --level 0.5
    sox drive.wav light.wav remix 1v0.6,2v0.3
    run --separate-stderr pulselock demod light.wav --slots 8,2,5,900
    IFS=, read -r _ red ir <<<"${lines[200]}"
    near "$red" 0.6 0.01
    near "$ir" 0.3 0.01
}

@test "tone takes the bench's carriers from the settings" {
    printf 'version = 1\ncarriers = 700,430\nrate = 8000\n' >bench.ini
    pulselock tone --config bench.ini -o drive.wav --duration 4
    near "$(sox_stat drive.wav 2 Rough)" 430 2
}

@test "a drive that cannot be made is refused, and the old file stays" {
    pulselock tone -o drive.wav --duration 1
    cp drive.wav old.wav
    refuses 2 'below 22050 Hz' tone -o drive.wav --carriers 22050
    refuses 2 'cannot be auto' tone -o drive.wav --carriers auto
    refuses 2 'has no drive' tone -o drive.wav --signal baseband
    refuses 2 '--level cannot be' tone -o drive.wav --level 2
    ulimit -f 100
    refuses 1 'free some space' tone -o drive.wav
    cmp drive.wav old.wav
}

@test "tone replaces its own file, but never a capture" {
    pulselock tone -o drive.wav --duration 1
    pulselock tone -o drive.wav --duration 2
    [[ $(soxi -s drive.wav) == 88200 ]]
    sox -n -r 8000 hold.wav synth 1 sine 500
    head -c 30 hold.wav >cut.wav
    seq 100 >scope.csv
    sha256sum hold.wav cut.wav scope.csv >sums
    refuses 1 'holds a recording' tone -o hold.wav
    refuses 1 'holds a recording' tone -o cut.wav
    refuses 1 'holds a recording' simulate -o cut.wav
    refuses 1 'holds a capture' tone -o scope.csv
    sha256sum -c sums
}

@test "an input or a channel list that makes no sense is refused" {
    refuses 2 'audio[:NAME]' run --input microphone
    refuses 2 'as in serial:/dev/ttyACM0' run --input serial
    refuses 2 'different inputs' run --channels 0,0
    refuses 2 'different inputs' run --channels 0.5
    refuses 1 '--input audio' run --input comedi:no-such-board
}
