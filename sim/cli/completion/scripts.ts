/** Each script only asks ovnlab, and offers file names if it has no answer. None lets the shell expand an answer. */

const BASH = `_ovnlab() {
  local words=() word
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD}"; do
    # Bash makes three words of --option=value.
    [[ $word == = ]] || words+=("\${word/#\\~\\//$HOME/}")
  done
  [[ $word == = ]] && words+=("")
  COMPREPLY=()
  while IFS= read -r word; do
    printf -v word %q "$word"
    COMPREPLY+=("$word")
  done < <("\${1/#\\~\\//$HOME/}" completion --words -- "\${words[@]}" 2>/dev/null)
}
complete -o default -F _ovnlab ovnlab
`;

const ZSH = `#compdef ovnlab
_ovnlab() {
  local -a found
  found=(\${(f)"$(\${(Q)words[1]} completion --words -- "\${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
if [[ $funcstack[1] == _ovnlab ]]; then _ovnlab; else compdef _ovnlab ovnlab; fi
`;

const FISH = `function __ovnlab_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l found ($words[1] completion --words -- $words[2..] "$current" 2>/dev/null)
    if set -q found[1]
        printf '%s\\n' $found
    else
        __fish_complete_path "$current"
    end
end
complete -c ovnlab -f -a '(__ovnlab_complete)'
`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map(Object.entries({ bash: BASH, zsh: ZSH, fish: FISH }));
