-- ../models/cell.csm at its default size, one lock-step per rule.
const N: 4; WORK: 60; MOVE: 5; EMPTY: 0; READY: WORK + 3*N; UNLOAD: READY + 1;
type Id: 0 .. N-1;
var machine: array [Id] of 0 .. UNLOAD; -- EMPTY, 1 + t while working, READY or UNLOAD
    at: Id;
    carry: 0 .. MOVE + 1;               -- 0 while looking, else 1 + t

startstate begin
  for i: Id do machine[i] := EMPTY; end;
  at := 0; carry := 0;
end;

procedure advance(i: Id; part: 0 .. 1); begin
  switch machine[i]
  case EMPTY: machine[i] := part;
  case READY: if carry > 0 & at = i then machine[i] := UNLOAD; end;
  case UNLOAD: if !(carry > 0 & at = i) then machine[i] := EMPTY; end;
  else if machine[i] <= WORK + 3*i then machine[i] := machine[i] + 1; else machine[i] := READY; end;
  end;
end;

ruleset p0: 0 .. 1; p1: 0 .. 1; p2: 0 .. 1; p3: 0 .. 1 do
  rule (p0 = 0 | machine[0] = EMPTY) & (p1 = 0 | machine[1] = EMPTY)
     & (p2 = 0 | machine[2] = EMPTY) & (p3 = 0 | machine[3] = EMPTY) ==>
  var called: boolean;
  begin
    called := machine[at] = READY;
    advance(0, p0); advance(1, p1); advance(2, p2); advance(3, p3);
    if carry = 0 & called then carry := 1;
    elsif carry > 0 & carry <= MOVE then carry := carry + 1;
    else carry := 0; at := (at + 1) % N;
    end;
  end;
end;

invariant "exclusive" !(machine[0] = UNLOAD & machine[1] = UNLOAD);
