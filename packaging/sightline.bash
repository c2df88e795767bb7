# Bash completion for sightline. The names come from the program itself, so they cannot go stale.

# The names in the sections of `sightline techniques` whose headings match a pattern.
_sightline_names() {
    "$1" techniques 2>/dev/null | sed -nE "/^($2)/,/^\$/s/^  ([a-z][a-z0-9-]*=?).*/\\1/p"
}

_sightline() {
    local program=$1 word=$2 previous=$3 commands command= words= before=
    commands=$("$program" --help 2>/dev/null | sed -nE 's/^  sightline ([a-z]+).*/\1/p')
    if [ "$COMP_CWORD" -gt 1 ] && grep -qxF -- "${COMP_WORDS[1]}" <<<"$commands"; then command=${COMP_WORDS[1]}; fi

    COMPREPLY=()
    case $previous in
        --cull)
            words=$(_sightline_names "$program" 'Presets|Techniques|Settings')
            before=${word%"${word##*,}"}
            compopt -o nospace 2>/dev/null
            ;;
        --view) words=$(_sightline_names "$program" Views) ;;
        --faces) words='auto one two' ;;
        --up) words='y z' ;;
        --reader) words='auto assimp' ;;
        --units) words='mm cm m in ft' ;;
        --size | --camera | --target | --fov | --frames | --repeats | --scale | --seed | --scene-camera | --gpu) ;;
        -o | --output | --json | --csv | --html | --diff | --path | --config) compopt -o default 2>/dev/null ;;
        *)
            if [[ $word == -* ]]; then
                words=$("$program" ${command:+"$command"} --help | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p')
            else
                words='city cathedral offices'
                if [ "$COMP_CWORD" = 1 ]; then words+=" $commands"; fi
                compopt -o filenames 2>/dev/null
                mapfile -t COMPREPLY < <(compgen -f -- "$word")
            fi
            ;;
    esac
    mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -P "$before" -W "$words" -- "${word#"$before"}")
}

complete -F _sightline sightline
