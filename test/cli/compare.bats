#!/usr/bin/env bats
load ../support/common

setup() {
    common_setup
    pulselock simulate --signal baseband --noise 0.0001 --scenario breath-hold -o hold.csv --truth truth.csv
}

@test "the simulator's truth agrees with every measure" {
    run -0 pulselock analyze hold.csv --compare truth.csv --json
    holds '.agreement | .hr_bpm.rms_error < 1.5 and .spo2_pct.rms_error < 0.5 and .resp_brpm.rms_error < 1'
    holds '.agreement.spo2_pct.lag_s == 0'
}

@test "a late, uneven log that reads low gives its lag and bias, also from a spreadsheet" {
    awk -F, 'NR == 1 { print "time_s,spo2_pct" }
        NR > 1 && (NR % 7 == 0 || NR % 5 == 0) { printf "%.1f,%.2f\n", $1 + 11.1, $6 - 2 }' truth.csv >log.csv
    run -0 pulselock analyze hold.csv --compare log.csv --json
    holds '.agreement.spo2_pct | .lag_s == 11 and (.bias - 2 | fabs) < 0.1 and .lower_limit < .bias and .upper_limit > .bias'
    plain=$(jq -c .agreement <<<"$output")
    sed '1s/.*/"Time (s)","SpO2 (%)"/; s/,/;/; s/\./,/g; s/$/\r/' log.csv | iconv -t UTF-16 >sheet.csv
    run -0 pulselock analyze hold.csv --compare sheet.csv --json
    holds ".agreement == $plain"
}

@test "an oximeter's codes for no reading are left out" {
    printf 'time_s,hr_bpm,spo2_pct\n10,72,97\n12,255,127\n14,0,0\n16,72,\n18,72,97\n' >log.csv
    run -0 pulselock analyze hold.csv --compare log.csv --json
    holds '.agreement | .hr_bpm.readings == 3 and .spo2_pct.readings == 2'
    holds 'any(.warnings[]; .code == "dropped")'
}

@test "a log from another time is said to be" {
    printf 'time_s,spo2_pct\n1000,97\n1002,96\n' >log.csv
    run -0 pulselock analyze hold.csv --compare log.csv --json
    holds 'any(.warnings[]; .code == "no_overlap")'
}

@test "a table that is no log is refused" {
    printf 'time_s,volts\n1,2\n2,3\n' >volts.csv
    refuses 1 "has no readings" analyze hold.csv --compare volts.csv
    printf 'spo2_pct\n97\n96\n' >timeless.csv
    refuses 1 "has no times" analyze hold.csv --compare timeless.csv
}

@test "a log's doubts reach the user of calibrate, which also takes a stopwatch's times" {
    awk -F, 'NR == 1 { print "Time,SpO2" } NR % 10 == 2 { printf "%d:%02d,%.3f\n", $1 / 60, $1 % 60, $6 / 100 }' truth.csv >log.csv
    run -0 pulselock calibrate hold.csv=log.csv -o bench.ini
    [[ $output == *"in log.csv, SpO2 is never above 1"* ]]
    pulselock calibrate hold.csv=98@1:05,89@1:56 -o typed.ini
    pulselock calibrate hold.csv=98@65,89@116 -o seconds.ini
    cmp typed.ini seconds.ini
}

@test "a hold typed by hand is a hold, and a guessed encoding is named" {
    printf '0:20\t1:50\tBreath hold\r5\t5\tb\xe4r\r' >hold.labels.txt
    run -0 pulselock analyze hold.csv --json
    holds '.hold_s == 90 and any(.warnings[]; .message | contains("Windows-1252"))'
}
