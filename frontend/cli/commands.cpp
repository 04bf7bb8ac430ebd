// Picks the command, and turns whatever it throws into a message and an exit status.
#include "frontend/cli/commands.hpp"

#include <oneapi/tbb/global_control.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <new>
#include <system_error>

#include "frontend/cli/junit_file.hpp"
#include "frontend/cli/outputs.hpp"
#include "frontend/host/resources.hpp"
#include "frontend/report/json.hpp"
#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

using Clock = std::chrono::steady_clock;

Status stop_plainly(Session& session, const std::string& reason) {
  session.print(
      [&](report::JsonWriter& json) {
        json.key("complete").boolean(false);
        json.key("reason").text(reason);
      },
      [&](std::ostream&) { std::cerr << "lockstep: stopped: " << printable(reason) << '\n'; });
  return Status::undecided;
}

struct Handler {
  std::string_view command;
  Status (*run)(Session&);
  Session::Stop stop;
};

constexpr auto kHandlers = std::to_array<Handler>({{"check", run_check, stop_check},
                                                   {"explore", run_explore, stop_explore},
                                                   {"compare", run_compare, stop_plainly},
                                                   {"reduce", run_reduce, stop_plainly},
                                                   {"export", run_export, stop_plainly},
                                                   {"simulate", run_simulate, stop_plainly},
                                                   {"replay", run_replay, stop_plainly}});

Status run_within_limits(const Handler& handler, Session& session) {
  const auto stop = [&](const std::string& reason) {
    session.await_other_ranks();
    return handler.stop(session, reason);
  };
  try {
    return handler.run(session);
  } catch (const Halted& halted) {
    return stop(halted.what());
  } catch (const std::bad_alloc&) {
    return stop(Halted(Limit::memory).what());
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::resource_unavailable_try_again &&
        error.code() != std::errc::not_enough_memory)
      throw;
    return stop(std::string("the system has no room for another thread or process: ") + error.what());
  }
}

Status run_command(const Arguments& arguments, Clock::time_point start, Ranks* ranks) {
  vet_outputs(arguments);
  write_junit_of_start(arguments);
  // Without this, oneTBB would give no more threads than the machine has cores.
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, arguments.options.threads);
  const Handler& handler = *std::find_if(kHandlers.begin(), kHandlers.end(),
                                         [&](const Handler& h) { return h.command == arguments.command; });
  Session session(arguments, start, handler.stop, ranks);
  return session.conclude(run_within_limits(handler, session));
}

}  // namespace

Status run(std::span<const std::string> words, Ranks* ranks) {
  const Clock::time_point start = Clock::now();
  Arguments arguments;
  arguments.options = ranks != nullptr ? ranks->default_options() : host::default_options();
  const auto leave = [&](Status status, const std::string& error = "") {
    if (ranks != nullptr) ranks->leave(status, error);
    return status;
  };
  const auto fail = [&](Status status, const std::string& message, const ModelFault* fault = nullptr) {
    leave(status, message);
    const FaultReport error{message, fault != nullptr ? fault->trace : nullptr};
    if (arguments.side_of.empty()) report::write_fault(std::cerr, error, {arguments.traces});
    if (ranks == nullptr || ranks->is_first())
      write_junit_of_error(arguments,
                           fault != nullptr              ? "fault"
                           : status == Status::bad_input ? "input"
                                                         : "internal",
                           message);
    if (!arguments.json) return status;
    report::JsonWriter json(std::cout);
    json.object([&] {
      json.key("schema").number(report::kSchema);
      fault != nullptr ? report::add_fault(json, error) : json.key("error").text(message);
      report::add_usage(
          json, {std::chrono::duration<double>(Clock::now() - start).count(), host::peak_resident_bytes()});
    });
    std::cout << '\n';
    return status;
  };

  try {
    if (const auto help = parse_arguments(words, arguments)) {
      std::cout << *help;
      return leave(Status::success);
    }
    if (ranks != nullptr && !ranks->adapt(arguments)) return leave(Status::success);
    return leave(run_command(arguments, start, ranks));
  } catch (const InputError& error) {
    return fail(Status::bad_input, error.what());
  } catch (const ModelFault& fault) {
    return fail(Status::bad_input, fault.what(), &fault);
  } catch (const BadCheckpoint& error) {
    return fail(Status::bad_input, "lockstep: error: " + printable(error.what()));
  } catch (const std::exception& error) {
    return fail(Status::internal_error,
                "lockstep: internal error: " + printable(error.what()) +
                    "\nThis is a fault in Lockstep, not in the model. No verdict was reached.");
  }
}

}  // namespace lockstep::cli
