/* ../models/crc.csm at its default size, one lock-step per atomic block. */
#define WIDTH 10
#define SIZE 1024
#define TAP 8
#define BITS 28
#define ERRORS 2
#define END (BITS + WIDTH + 1)
#define TOP(r) ((r) / (SIZE / 2))
#define STEP(r, b) ((2 * (r) % SIZE) ^ ((TOP(r) ^ (b)) * (TAP + 1)))
short sent, sum;      /* the two registers */
byte at;              /* 0 while idle, then the number of the bit on the line, then END */
byte flips;
bit value, flip;
bit send, data, noise;
hidden byte framing, line;

active proctype crc() {
  do
  :: atomic {
       if :: at == 0 -> send = 1 :: true fi;
       if :: at < BITS && (at || send) -> data = 1 :: true fi;
       if :: at == 0 || at == END || flips + flip < ERRORS -> noise = 1 :: true fi;
       d_step {
         framing = (at != 0 && at != END);
         line = (at <= BITS -> value : TOP(sent));
         sum = (framing -> STEP(sum, line ^ flip) : 0);
         sent = (framing -> STEP(sent, line) : 0);
         flips = (framing -> flips + flip : 0);
         at = (framing -> at + 1 : send);
         flip = noise; value = data;
         send = 0; data = 0; noise = 0;
         assert(at != END || (sum == 0) == (flips == 0))
       }
     }
  od
}
