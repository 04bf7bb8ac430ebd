autocmd BufNewFile,BufRead *.csm setfiletype csm
