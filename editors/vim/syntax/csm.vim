" Syntax of Lockstep's .csm models. editors/vscode/syntaxes/csm.tmLanguage.json has the same rules.
"
" Words such as `do`, `count`, `ltl` and `G` may be names, so they are matched with what stands beside them.
" Where two matches start at one place, the later one wins.

if exists('b:current_syntax')
  finish
endif

syntax case match
syntax iskeyword @,48-57,_,192-255
syntax sync fromstart

let s:declares = '\s\+\k\+\s*[:[]'
let s:declaration = '\%(\<\%(const\|input\|automaton\|define\|fair\|property\)\>'
      \ . '\|\<\%(ltl\|assume\)' . s:declares . '\|\<ears\s\+\%(keep\|drop\)\>\)'
let s:operand = '\s*\%([(¬]\|!=\@!\|\%([UW]\>\|' . s:declaration . '\)\@!\<\k\)'

function! s:match(group, pattern, ...) abort
  execute 'syntax match' a:group '/' . a:pattern . '/' join(a:000)
endfunction

" Anywhere.
syntax keyword csmKeyword all any emits exists for forall in otherwise when
syntax keyword csmBoolean true false
syntax match csmNumber /\<\d\+\>/
syntax match csmFunction /\<\%(count\|max\|min\|pow\)\ze\s*(/
syntax match csmOperator /<->\|->\|:=\|\.\.\|[=!<>]=\|[-+*\/%!&|<>=?∀∃∈¬∧∨→⇒]/
syntax match csmMember /\.\k\+/
syntax match csmComment /\%(\/\/\|#\).*/ contains=csmTodo,@Spell
syntax region csmComment start=/\/\*/ end=/\*\// contains=csmTodo,@Spell
syntax keyword csmTodo TODO FIXME XXX contained
syntax match csmName /\k\+/ contained
syntax cluster csmAnywhere
      \ contains=csmKeyword,csmBoolean,csmNumber,csmFunction,csmOperator,csmMember,csmComment

" Declarations and properties.
syntax keyword csmDeclaration const input
syntax keyword csmDeclaration define fair property nextgroup=csmName skipwhite
call s:match('csmDeclaration', '\<assume\ze' . s:declares, 'nextgroup=csmName skipwhite')
syntax match csmDeclaration /\<ears\s\+\%(keep\|drop\)\>/
syntax keyword csmKeyword init
syntax match csmTemporal /\<\%([AE][GFX]\|[UW]\|FUT\|PAST\)\>\.\@!\|\<[AE]\ze\[\|[□◊◇○]/

" Linear time, up to the next declaration.
execute 'syntax region csmLtl matchgroup=csmDeclaration start=/\<ltl\ze' . s:declares . '/'
      \ 'end=/\ze' . s:declaration . '/ contains=@csmAnywhere,csmTemporal,csmLinear,csmLtlName'
call s:match('csmLinear', '\<[XFGYZOH]\>\%(\s\+[VST]\>' . s:operand . '\)\@!\ze' . s:operand, 'contained')
call s:match('csmLinear', '\<[FGOH]\ze\[\%([^]]*\.\.\|[^]]*\]' . s:operand . '\)', 'contained')
call s:match('csmLinear', '\%(\%(\k\|[])]\)\s*\)\@20<=\<[VST]\>\ze' . s:operand, 'contained')
syntax match csmLtlName /\%(\<ltl\s\+\)\@20<=\k\+\ze\s*[:[]/ contained

" Automata.
syntax region csmAutomaton matchgroup=csmDeclaration start=/\<automaton\>/ end=/\ze{/
      \ contains=@csmAnywhere,csmAutomatonName nextgroup=csmBody
syntax match csmAutomatonName /\%(\<automaton\s\+\)\@20<=\k\+/ contained
syntax region csmBody matchgroup=csmBrace start=/{/ end=/}/ contained contains=@csmInAutomaton
syntax keyword csmPart state initial contained nextgroup=csmName skipwhite
call s:match('csmPart', '\<var\ze' . s:declares, 'contained')
syntax match csmArcWord /\<else\ze\s*\%(->\|[→⇒]\|for\>\)/ contained
syntax match csmArcWord /\<do\ze\%(\s\+\%(for\>\|\k\+\s*\%(\[\|:=\)\)\|\s*$\)/ contained
syntax match csmArrow /->\|[→⇒]/ contained nextgroup=csmName skipwhite
syntax match csmIff /<->/ contained
syntax match csmSignal /\%(\%(\<when\|\<emits\|[-+*%!&|<>=?:,(¬∧∨]\)\s*\)\@20<=\<\%(do\|else\|var\)\>/ contained
syntax cluster csmInAutomaton contains=@csmAnywhere,csmBody,csmPart,csmArcWord,csmArrow,csmIff,csmSignal

highlight default link csmDeclaration Keyword
highlight default link csmPart Keyword
highlight default link csmKeyword Keyword
highlight default link csmArcWord Keyword
highlight default link csmName Type
highlight default link csmAutomatonName Type
highlight default link csmLtlName Type
highlight default link csmTemporal Special
highlight default link csmLinear Special
highlight default link csmFunction Function
highlight default link csmOperator Operator
highlight default link csmArrow Operator
highlight default link csmIff Operator
highlight default link csmBoolean Boolean
highlight default link csmNumber Number
highlight default link csmComment Comment
highlight default link csmTodo Todo

delfunction s:match
let b:current_syntax = 'csm'
