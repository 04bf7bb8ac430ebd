/* ../models/scrambler.csm at its default size, one lock-step per atomic block. */
#define LENGTH 14
#define SIZE 16384
#define GAP 3
#define MASK(r) ((2 * (r) / SIZE + 4 * (r) / SIZE) % 2)
int near, far;              /* the registers of the scrambler and the descrambler */
byte quiet = LENGTH + 1;    /* 0 while the line flips a bit */
bit plain;
bit data, noise;
hidden byte line;

active proctype scrambler() {
  do
  :: atomic {
       if :: data = 1 :: true fi;
       if :: quiet >= GAP -> noise = 1 :: true fi;
       d_step {
         line = plain ^ MASK(near);
         near = 2 * near % SIZE + line;
         far = 2 * far % SIZE + (line ^ (quiet == 0));
         quiet = (noise -> 0 : (quiet > LENGTH -> quiet : quiet + 1));
         plain = data;
         data = 0; noise = 0;
         assert(quiet <= LENGTH || MASK(near) == MASK(far))
       }
     }
  od
}
