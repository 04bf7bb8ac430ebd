# Bash completion for lockstep. The options are read from `--help`, so they are never out of date.

# Folders and models, and for `replay` saved results. If there is none, Bash offers any file.
_lockstep_models() {
  local file extensions='csm|smv|sv|v|aag|aig'
  [[ $2 != replay ]] || extensions+='|json'
  while IFS= read -r file; do
    if [[ -d $file || ${file,,} =~ \.($extensions)$ ]]; then COMPREPLY+=("$file"); fi
  done < <(compgen -f -- "$1")
  compopt -o filenames 2>/dev/null || true
}

_lockstep() {
  local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
  local before=${COMP_WORDS[COMP_CWORD - 1]} help value
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    local commands="check explore compare reduce export simulate replay --help --version"
    mapfile -t COMPREPLY < <(compgen -W "$commands" -- "$word")
    return
  fi

  help=$("$program" "$command" --help 2>/dev/null)
  value=$(awk -v option="$before" '/^  -/ && index("," $1 ",", "," option ",") { print $2 }' <<<"$help")
  if [[ $value == *'|'* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "${value//|/ }" -- "$word")
  elif [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$(awk '/^  -/ { sub(",", " ", $1); print $1 }' <<<"$help")" -- "$word")
  elif [[ ! $value =~ ^[[:upper:]]{2,}|^N$ && $before != --csv && $before != = && $word != = ]]; then
    _lockstep_models "$word" "$command"
  fi
}

complete -o default -F _lockstep lockstep
