# Bash completion for pulselock. Commands and options are read from --help, so they stay in step.
# shellcheck shell=bash

_pulselock() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help 2>/dev/null |
            sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help 2>/dev/null |
            sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p')
    else
        case $before in
        plot) choices='raw transfer current spectrum lockin pulse trend rate hrv agreement' ;;
        --signal) choices='modulated multiplexed baseband' ;;
        --protocol) choices='text frames protocentral' ;;
        --decimal) choices='auto point comma' ;;
        --polarity) choices='auto up down' ;;
        --ratio) choices='robust rms minmax log-peak log-level' ;;
        --reference) choices='ground differential' ;;
        --scenario) choices='rest breath-hold aim exercise movement no-finger drive transfer amplifier led' ;;
        --fault) choices='none late-sound underruns lost-samples wrong-rate dimmer mains same-tone mono-drive bare-jack drive-on-channel hum' ;;
        --stage) choices='drive amplifier led detector finger' ;;
        --view) choices='scope spectrum levels pulse' ;;
        --input) choices='comedi audio serial file sim' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _pulselock pulselock
