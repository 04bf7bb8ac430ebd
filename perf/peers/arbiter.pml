/* ../models/arbiter.csm at its default size, one lock-step per atomic block. */
#define N 11          /* or 7 */
#define IDLE 0
#define PREPARE 1
#define ASK 2
#define USE 3
#define REST 4
byte client[N];
byte at;
bit granting;
bit want[N];
hidden byte i, requested;
#define READ(k) if :: client[k] == IDLE -> want[k] = 1 :: true fi

active proctype arbiter() {
  do
  :: atomic {
       READ(0); READ(1); READ(2); READ(3); READ(4); READ(5); READ(6);
#if N == 11
       READ(7); READ(8); READ(9); READ(10);
#endif
       d_step {
         requested = (client[at] == ASK || client[at] == USE);
         for (i : 0 .. N-1) {
           if
           :: client[i] == IDLE -> client[i] = want[i]
           :: client[i] == ASK -> client[i] = (granting && at == i -> USE : ASK)
           :: else -> client[i] = (client[i] + 1) % 5
           fi;
           want[i] = 0
         }
         granting = requested;
         at = (requested -> at : (at + 1) % N);
         assert(!(client[0] == USE && client[1] == USE))
       }
     }
  od
}
