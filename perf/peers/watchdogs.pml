/* ../models/watchdogs.csm at its default size, one lock-step per atomic block. */
#define N 4
#define LIMIT 70
#define EXPIRED 255
byte count[N];
byte restart;         /* 0 while watching, else 1 + i */
bit kick[N];
hidden byte i, first;
#define READ(k) if :: count[k] != EXPIRED -> kick[k] = 1 :: true fi

active proctype watchdogs() {
  do
  :: atomic {
       READ(0); READ(1); READ(2); READ(3);
       d_step {
         first = 0;
         for (i : 0 .. N-1) {
           if
           :: count[i] == EXPIRED -> first = (first -> first : i + 1); count[i] = (restart == i + 1 -> 0 : EXPIRED)
           :: else -> count[i] = (kick[i] -> 0 : (count[i] < LIMIT + i -> count[i] + 1 : EXPIRED))
           fi;
           kick[i] = 0
         }
         restart = (restart -> 0 : first);
         assert(!restart || count[restart - 1] == EXPIRED)
       }
     }
  od
}
