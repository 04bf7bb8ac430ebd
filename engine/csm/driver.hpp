// Steps of a network under inputs that the user has set.
//
// The values are put into the guards of a copy, which is then compiled like any network. So the successors
// that they rule out are never listed.
#pragma once

#include "engine/csm/layout.hpp"
#include "engine/model/driver.hpp"

namespace lockstep::csm {

// All arguments outlive the driver.
std::unique_ptr<Driver> make_driver(const Network& network, const Layout& layout, const Halt& halt);

}  // namespace lockstep::csm
