" Vim syntax for the CCD timing descriptions of ccdtc.
if exists('b:current_syntax')
  finish
endif

" The reserved words
syntax keyword ccdDeclaration device tick const param require bias pin signal input initial tie
syntax keyword ccdDeclaration set override wave mode idle startup
syntax keyword ccdInclude include
syntax keyword ccdStatement wait at repeat if else until with
syntax keyword ccdRule rating limit advice measure waive
syntax keyword ccdOperator in except for while
syntax keyword ccdBoolean true false

" Words that are known by their place, and may be names elsewhere
syntax match ccdDeclaration /\<internal\ze\s\+\%(pin\|signal\)\>/
syntax match ccdDeclaration /\<rising\ze\s*;/
syntax match ccdDeclaration /^\%(silence\|exposure\|structure\|driver\|board\|added\)\>/
syntax match ccdFunction /\<\%(min\|max\|abs\|mod\|ceil\|floor\|nearest\)\ze\s*(/
syntax match ccdFunction /\<\%(width\|period\|delay\|skew\|count\|always\|rise\|fall\)\ze\s*(/
syntax match ccdFunction /\<\%(rise_time\|fall_time\|crossover\)\ze\s*(/

syntax match ccdNumber /\<\d[0-9_]*\%(\.\d[0-9_]*\)\=\%([eE][-+]\=\d\+\)\=/ nextgroup=ccdUnit skipwhite
syntax match ccdNumber /\<0[xX][0-9a-fA-F_]\+/
syntax match ccdUnit /\%([munpµμ]\=[sAF]\|[kMG]\=Hz\|m\=V\|degC\|°C\)\>\|%/ contained
syntax keyword ccdUnit tick ticks contained

syntax region ccdString start=/"/ skip=/\\./ end=/"/ oneline contains=@Spell
syntax match ccdComment "//.*" contains=@Spell
syntax region ccdComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment ccdComment

highlight default link ccdDeclaration Type
highlight default link ccdInclude Include
highlight default link ccdStatement Statement
highlight default link ccdRule PreProc
highlight default link ccdOperator Operator
highlight default link ccdBoolean Boolean
highlight default link ccdFunction Function
highlight default link ccdNumber Number
highlight default link ccdUnit Number
highlight default link ccdString String
highlight default link ccdComment Comment

let b:current_syntax = 'ccd'
