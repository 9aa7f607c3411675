#!/bin/sh
# Usage: manual.sh PROGRAM TEMPLATE SENSORS_FOLDER DOCS_FOLDER
# Prints the man page. Its commands come from the program's --help, so the two cannot differ.
set -eu
program=$1

escape() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g'
}

# Turns one page of help into a subsection. src/cli/help.h describes the page's layout.
subsection() {
    awk '
        function line(text) { sub(/^ +/, "", text); print "\\&" text }
        function bold(text) { sub(/^ +/, "", text); line("\\fB" text "\\fP") }
        /^Usage:/                  { print ".SS \"" substr($0, 8) "\""; next }
        /^(Options:|Warnings:)?$/  { next }
        /^Example:$/               { example = 1; print ".PP\nExample:"; next }
        example                    { print ".br"; bold($0); next }
        /^(  |      )[^ ]/         { print ".TP"; bold($0); next }
                                   { line($0) }'
}

overview=$("$program" --help)
COMMANDS=$(
    for command in $(echo "$overview" | awk '/^  [a-z]/ { print $1 }'); do
        "$program" "$command" --help | escape | subsection
    done
    "$program" help warnings | escape | subsection
)
VERSION=$("$program" --version)
SENSORS=$(printf '%s\n' "$3" | escape)
DOCS=$(printf '%s\n' "$4" | escape)
export COMMANDS VERSION SENSORS DOCS

awk '
    match($0, /@[A-Z]+@/) {
        name = substr($0, RSTART + 1, RLENGTH - 2)
        $0 = substr($0, 1, RSTART - 1) ENVIRON[name] substr($0, RSTART + RLENGTH)
    }
    { print }' "$2"
