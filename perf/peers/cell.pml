/* ../models/cell.csm at its default size, one lock-step per atomic block. */
#define N 4
#define WORK 60
#define MOVE 5
#define EMPTY 0
#define READY 254
#define UNLOAD 255
byte machine[N];      /* EMPTY, 1 + t while working, READY or UNLOAD */
byte at, carry;       /* the robot: carry is 0 while looking, else 1 + t */
bit part[N];
hidden byte i, called;
#define READ(k) if :: machine[k] == EMPTY -> part[k] = 1 :: true fi

active proctype cell() {
  do
  :: atomic {
       READ(0); READ(1); READ(2); READ(3);
       d_step {
         called = (machine[at] == READY);
         for (i : 0 .. N-1) {
           if
           :: machine[i] == EMPTY -> machine[i] = part[i]
           :: machine[i] == READY -> machine[i] = (carry && at == i -> UNLOAD : READY)
           :: machine[i] == UNLOAD -> machine[i] = (carry && at == i -> UNLOAD : EMPTY)
           :: else -> machine[i] = (machine[i] <= WORK + 3*i -> machine[i] + 1 : READY)
           fi;
           part[i] = 0
         }
         if
         :: !carry && called -> carry = 1
         :: carry && carry <= MOVE -> carry++
         :: else -> carry = 0; at = (at + 1) % N
         fi;
         assert(!(machine[0] == UNLOAD && machine[1] == UNLOAD))
       }
     }
  od
}
