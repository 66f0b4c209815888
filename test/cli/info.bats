#!/usr/bin/env bats
# Reading files as they come, and what info says of them.
load ../support/common

# Twenty seconds of a pulse at 72 bpm, as time_s,red,ir at 100 Hz.
pulse_table() {
    awk 'BEGIN {
        print "time_s,red,ir"
        for (i = 0; i < 2000; i++) {
            phase = 2 * 3.14159265 * 1.2 * i / 100
            wave = sin(phase) + 0.4 * sin(2 * phase)
            printf "%.2f,%.6f,%.6f\n", i / 100, 1.5 * (1 - 0.006 * wave), 2 * (1 - 0.01 * wave)
        }
    }'
}

@test "info gives the format, the rate, the frames and each channel in base units" {
    printf 'Time;Channel A\r\n(ms);(mV)\r\n\r\n0,0;100\r\n0,5;∞\r\n1,0;-300\r\n' >scope.csv
    run -0 pulselock info scope.csv --json
    holds '.rate_hz == 2000 and .frames == 3 and (.format | test("semicolons"))'
    holds '.channels[0] | .name == "Channel A" and .unit == "V" and .min == -0.3 and .max == 0.1'
    holds '(.channels[0].mean + 0.1 | fabs) < 1e-7 and .warnings[0].code == "clipped"'
    run -0 pulselock info scope.csv
    [[ $output == *"2000 Hz, from column 'Time'"* && $output == *"Channel A: mean -0.1"* ]]
}

@test "a file with no rate has none, until --rate gives it" {
    printf '512\n520\n515\n' >bare.txt
    run -0 pulselock info bare.txt --json
    holds '.rate_hz == null and .frames == 3'
    run -0 pulselock info bare.txt --json --rate 50
    holds '.rate_hz == 50 and .rate_from == "--rate"'
}

@test "frames counts the rows that held a sample, and a gap is named" {
    pulse_table | sed '502,601d; 1002,1011s/,.*/,,/' >gaps.csv
    run -0 pulselock info gaps.csv --json
    holds '.frames == 1890 and .rate_hz == 100'
    holds '.warnings[0].message | test("from 5.0 to 6.0 s and from 10.0 to 10.1 s")'
}

@test "the same capture saved in other ways gives the same analysis" {
    pulse_table >plain.csv
    tr ,. ';,' <plain.csv | sed 's/$/\r/' >german.csv
    { printf 'Lab 3\n\n' && tr , '\t' <plain.csv; } | iconv -t UTF-16 >unicode.txt
    sed 's/[^,]*/"&"/g' plain.csv | tr '\n' '\r' >quoted.csv
    awk -F, 'NR == 1 { print "t,RED,Infrared\n(µs),(mV),(mV)"; next }
        { printf "%.0f,%.3f,%.3f\n", 1e6 * $1, 1e3 * $2, 1e3 * $3 }' plain.csv |
        iconv -f UTF-8 -t LATIN1 >units.csv
    awk -F, 'NR > 1 {
        s = ($1 + 86390) % 86400
        printf "%02d:%02d:%06.3f -> red=%s, ir=%s\n", s / 3600, s / 60 % 60, s % 60, $2, $3
        if (NR % 83 == 0) print "Beat!"
    }' plain.csv >monitor.log
    local measures='[.rate_hz, .duration_s, .heart_rate_bpm, .beats, .ratio_r, .warnings[].code]'
    wanted=$(pulselock analyze plain.csv --json | jq -c "$measures")
    near "$(jq '.[2]' <<<"$wanted")" 72 0.5
    for file in german.csv unicode.txt quoted.csv units.csv monitor.log; do
        echo "$file"
        [[ $(pulselock analyze "$file" --json | jq -c "$measures") == "$wanted" ]]
    done
}

@test "standard input and pipes work for CSV and WAV" {
    pulse_table | pulselock info - --json >table.json
    holds '.frames == 2000 and .rate_hz == 100' table.json
    pulselock simulate --duration 2 -o capture.wav
    pulselock info <(cat capture.wav) --json >piped.json
    holds '.frames == 44100 and .simulated' piped.json
    pulselock info - --json --rate 8000 <capture.wav >redirected.json
    holds '.frames == 44100 and .rate_hz == 8000' redirected.json
}

@test "the program's own tables read back, or are named for what they are" {
    pulselock simulate --duration 20 -o capture.csv
    run -0 pulselock info capture.csv --json
    holds '.rate_hz == 22050 and .simulated and .warnings == []'
    pulselock demod capture.csv -o light.csv
    run -0 pulselock info light.csv --json
    holds '.rate_hz == 100 and [.channels[].name] == ["red", "ir"]'
    pulselock analyze light.csv --series series.csv --beats beats.csv
    refuses 1 'series of heart rates' analyze series.csv
    refuses 1 'series of heart rates' analyze beats.csv
}

@test "what is no capture is named, with what to do" {
    refuses 1 'cannot open missing.csv' info missing.csv
    mkdir folder
    refuses 1 'is a folder' info folder
    touch empty.csv
    refuses 1 'is empty' info empty.csv
    refuses 1 'is a device' info /dev/zero
    printf 'PK\003\004 xl/workbook.xml' >data.csv
    refuses 1 'Excel workbook' info data.csv
    { printf 'MATLAB 5.0' && head -c 114 /dev/zero && printf '\000\001IM'; } >data.mat
    refuses 1 'no vector or matrix' info data.mat
    printf '1\n2\n' >text.txt
    refuses 1 'no ProtoCentral packets' info text.txt --protocol protocentral
}

@test "past a limit comes a refusal that states it" {
    { printf '1\n2\n' && head -c 70000 /dev/zero | tr '\0' 7; } >long.csv
    refuses 1 'line 3 is longer than the limit of 65536 bytes' info long.csv
    for _ in {1..9}; do seq -s, 1025; done >columns.csv
    refuses 1 'limit of 1024 columns' info columns.csv
    for _ in {1..9}; do seq -s, 257; done >channels.csv
    refuses 1 'limit of 256 channels' info channels.csv
    printf 'time_s,v\n0,1\n0.01,2\n0.02,1\n0.03,2\n9000,1\n' >gap.csv
    refuses 1 'limit of 2 hours' info gap.csv
}

@test "titles are shown as text, whatever they hold" {
    printf 't (s),a\033]0;x\007\377b\n0,1\n1,5\n' >titles.csv
    run -0 pulselock info titles.csv
    [[ $output == *"Channel 1"* && $output != *$'\033'* && $output != *$'\007'* ]]
}

@test "empty rows cannot make a small file stand for a huge one" {
    { seq -s, -f 'c%g' 200 && yes "$(seq -s, 200 | tr 0-8 5)" | head -n 1100; } >empty.csv
    { yes , | head -n 100001 && seq -s, 200; } >>empty.csv
    refuses 1 'limit of 20 million cells' info empty.csv
}
