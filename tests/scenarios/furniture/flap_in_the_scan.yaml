# The lowered flap lies in the scanner's plane, which is no sign that the odometry has drifted.
version: 1
mechanism: {kind: flap, width: 0.55, handle: {height: 0.69}}
expect: {outcome: opened}
