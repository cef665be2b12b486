\ A bakery plans its day. A backslash starts a comment, and variables are at least 0 unless Bounds says otherwise.
\ The quadratic term lowers the price of cakes as more are sold.
Maximize
 profit: 3 buns + 4 loaves + 12 cakes - [ 2 cakes ^ 2 ] / 2
Subject To
 flour: buns + 3 loaves + cakes <= 34
 oven: 2 buns + loaves + 3 cakes <= 32
Bounds
 2 <= cakes <= 10
End
