// Results as JSON, in the schema of docs/json.md. Most functions add members to an open object.
#pragma once

#include "frontend/report/json_writer.hpp"
#include "frontend/report/report.hpp"

namespace lockstep::report {

void add_setup(JsonWriter& json, std::string_view command, const Setup& setup);
void add_usage(JsonWriter& json, const Usage& usage);
void add_explore(JsonWriter& json, const ExploreResult& result);
void add_trace(JsonWriter& json, const Trace& trace);

// `traces` adds the member `trace`. If it is null, traces are left out.
using TraceWriter = void (*)(JsonWriter&, const Trace&);
void add_check(JsonWriter& json, const CheckReport& report, TraceWriter traces = add_trace);
void add_fault(JsonWriter& json, const FaultReport& fault, TraceWriter traces = add_trace);

}  // namespace lockstep::report
