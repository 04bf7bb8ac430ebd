// From the bytes of a file, as editors save them, to the one form of text that the readers see.
#pragma once

#include <string>
#include <string_view>

namespace lockstep {

// The encoding that a byte-order mark gives; else `requested`; else UTF-16 or UTF-32 if the zero bytes
// fall as they do there; else UTF-8. A legacy code page is never guessed.
std::string choose_encoding(std::string_view bytes, const std::string& requested);

// Well-formed UTF-8 with `\n` for every line end, a plain space for every other kind of space, and U+FFFD
// for what `encoding` cannot decode. Throws InputError if there is no such encoding.
std::string decode(std::string_view bytes, const std::string& encoding);

}  // namespace lockstep
