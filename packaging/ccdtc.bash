# Bash completion for ccdtc. Commands, options and choices come from the program's own --help.
# shellcheck shell=bash

# Prints the lines of a help text that name an option, such as "-o, --output DIR".
_ccdtc_options() {
    sed -nE 's/^(  | {6})-/-/p' <<<"$1"
}

# Prints what an option takes, as the help text has it: "FILE", "text|json", or nothing.
_ccdtc_value() {
    local help=$1 option=$2
    [[ $option =~ ^--?[A-Za-z-]+$ ]] || return
    _ccdtc_options "$help" | sed -nE "s/^(-., )?$option(, --[a-z-]+)? ([^ ]+)\$/\\3/p"
}

_ccdtc_offer() {
    local word
    for word in $1; do
        [[ $word == "$2"* ]] && COMPREPLY+=("$word")
    done
}

_ccdtc_offer_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@")
}

# The first operand: a shipped sensor, a description, or a folder on the way to one.
_ccdtc_offer_descriptions() {
    _ccdtc_offer "$("$1" list 2>/dev/null | awk '/^[^ ]/ { print $1 }')" "$2"
    _ccdtc_offer_paths -o plusdirs -f -X '!*.ccd' -- "$2"
}

_ccdtc() {
    local program=$1 word=$2 previous=$3 help value
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        help=$("$program" --help 2>/dev/null)
        _ccdtc_offer "$(awk '/^  [a-z]/ { print $1 }' <<<"$help") help --help --version" "$word"
        return 0
    fi
    if [[ ${COMP_WORDS[1]} == help ]]; then
        ((COMP_CWORD == 2)) && _ccdtc_offer warnings "$word"
        return 0
    fi

    help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed '/^Example:/,$d')
    value=$(_ccdtc_value "$help" "$previous")
    if [[ $value == *'|'* ]]; then
        _ccdtc_offer "${value//|/ }" "$word"
    elif [[ $value == DIR ]]; then
        _ccdtc_offer_paths -d -- "$word"
    elif [[ -n $value && $value != FILE ]]; then
        : # a name or a number
    elif [[ $word == -* ]]; then
        _ccdtc_offer "$(_ccdtc_options "$help" | sed -E 's/^(-., )?(--[a-z-]+).*/\2/')" "$word"
    elif ((COMP_CWORD == 2)); then
        [[ $help == *"${COMP_WORDS[1]} FILE"* ]] && _ccdtc_offer_descriptions "$program" "$word"
    else
        _ccdtc_offer_paths -f -- "$word"
    fi
    return 0
}

complete -F _ccdtc ccdtc
