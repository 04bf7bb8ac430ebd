-- ../models/watchdogs.csm at its default size, one lock-step per rule.
const N: 4; LIMIT: 70; EXPIRED: LIMIT + N;
type Id: 0 .. N-1;
var count: array [Id] of 0 .. EXPIRED;
    restart: 0 .. N;                    -- 0 while watching, else 1 + i

startstate begin
  for i: Id do count[i] := 0; end;
  restart := 0;
end;

procedure advance(i: Id; kick: boolean); begin
  if count[i] = EXPIRED then if restart = i + 1 then count[i] := 0; end;
  elsif kick then count[i] := 0;
  elsif count[i] < LIMIT + i then count[i] := count[i] + 1;
  else count[i] := EXPIRED;
  end;
end;

ruleset k0: boolean; k1: boolean; k2: boolean; k3: boolean do
  rule (!k0 | count[0] != EXPIRED) & (!k1 | count[1] != EXPIRED)
     & (!k2 | count[2] != EXPIRED) & (!k3 | count[3] != EXPIRED) ==>
  var first: 0 .. N;
  begin
    first := 0;
    for i: Id do if first = 0 & count[i] = EXPIRED then first := i + 1; end; end;
    advance(0, k0); advance(1, k1); advance(2, k2); advance(3, k3);
    if restart > 0 then restart := 0; else restart := first; end;
  end;
end;

invariant "justified" restart = 0 | count[restart - 1] = EXPIRED;
