// Writes a file so that a failure leaves the old one as it was.
//
// The new contents go to a draft in the same folder, which is then renamed. A symbolic link is followed, and
// the permissions and the owner stay. Devices, pipes and open descriptors such as /dev/stdout are written
// directly, and so is a file in a folder that allows no draft.
#pragma once

#include <filesystem>
#include <functional>
#include <ostream>

namespace lockstep::host {

// Throws std::filesystem::filesystem_error, or whatever `write` throws.
void replace_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

}  // namespace lockstep::host
