function mpc = five_bus
% A made-up grid of five buses and four generators, two of them on bus 10.
% The optimum is 120, 100, 50 and 30 MW at a price of 16, and costs 3820 per hour.
mpc.version = '2';
mpc.baseMVA = 100;

%  bus  type  Pd   Qd  Gs  Bs  area  Vm  Va  baseKV  zone  Vmax  Vmin
mpc.bus = [
   10   3     0    0   0   0   1     1   0   230     1     1.1   0.9;
   20   1     90   30  0   0   1     1   0   230     1     1.1   0.9;
   30   2     60   20  0   0   1     1   0   230     1     1.1   0.9;
   40   1     110  35  0   0   1     1   0   230     1     1.1   0.9;
   50   2     40   10  0   0   1     1   0   230     1     1.1   0.9;
];

%  bus  Pg  Qg  Qmax  Qmin  Vg  mBase  status  Pmax  Pmin
mpc.gen = [
   10   0   0   100   -100  1   100    1       200   10;
   10   0   0   100   -100  1   100    1       100   0;
   30   0   0   100   -100  1   100    1       150   0;
   50   0   0   100   -100  1   100    1       80    0;
];

%  from  to  r     x    b  rateA  rateB  rateC  ratio  angle  status
mpc.branch = [
   10    20  0.01  0.1  0  0      0      0      0      0      1;
   20    30  0.01  0.1  0  0      0      0      0      0      1;
   30    40  0.01  0.1  0  0      0      0      0      0      1;
   40    50  0.01  0.1  0  0      0      0      0      0      1;
   50    10  0.01  0.1  0  0      0      0      0      0      1;
];

%  model  startup  shutdown  n  coefficients, or points
mpc.gencost = [
   2      0        0         3  0.025  10  0   0    0   0;
   2      0        0         2  11     0   0   0    0   0;
   2      0        0         3  0.04   12  40  0    0   0;
   1      0        0         3  0      0   30  420  80  1420;
];
