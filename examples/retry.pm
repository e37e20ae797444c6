// A sender repeats a message until it is acknowledged, at most MAX times.
// Nobody has measured the channel. Which situations are better than which?
//
// A message that has arrived is never worse than one still to be sent.
//   pnwr decide retry.pm --prop 'P=? [F "confirmed"]' 'phase=0 & attempt=1' 'phase=1 & attempt=1'    # holds
// An attempt to spare never hurts.
//   pnwr decide retry.pm --prop 'P=? [F "confirmed"]' 'phase=0 & attempt=3' 'phase=0 & attempt=2'    # holds
// Whether an arrival is worth a spare attempt depends on the channel.
//   pnwr decide retry.pm --prop 'P=? [F "confirmed"]' 'phase=0 & attempt=2' 'phase=1 & attempt=3'    # refuted
//   pnwr decide retry.pm --prop 'P=? [F "confirmed"]' 'phase=1 & attempt=3' 'phase=0 & attempt=2'    # refuted
// A better channel always helps.
//   pnwr monotone retry.pm --prop 'P=? [F "confirmed"]'

dtmc

const double p; // the message arrives
const double q; // the acknowledgement arrives
const int MAX = 3;

module sender
	// 0: about to send, 1: waiting for the acknowledgement, 2: confirmed, 3: given up
	phase : [0..3] init 0;
	attempt : [0..MAX] init 1; // 0 at the end

	[send] phase=0 & attempt<MAX -> p : (phase'=1) + 1-p : (attempt'=attempt+1);
	[send] phase=0 & attempt=MAX -> p : (phase'=1) + 1-p : (phase'=3) & (attempt'=0);

	[wait] phase=1 & attempt<MAX -> q : (phase'=2) & (attempt'=0) + 1-q : (phase'=0) & (attempt'=attempt+1);
	[wait] phase=1 & attempt=MAX -> q : (phase'=2) & (attempt'=0) + 1-q : (phase'=3) & (attempt'=0);

	[] phase>=2 -> true;
endmodule

label "confirmed" = phase=2;
