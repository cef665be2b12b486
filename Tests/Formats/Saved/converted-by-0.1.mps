NAME          odd * names
OBJSENSE
    MAX
ROWS
 N  RHS
 L  CSECTION
 L  a*b
 E  _$r
 L  disc
COLUMNS
    CSECTION  RHS       1
    CSECTION  CSECTION  1
    CSECTION  a*b       1
    _*x       RHS       2
    _*x       CSECTION  1
    _*x       _$r       1
    y_z       RHS       -1
    y_z       _$r       1
RHS
    RHS       CSECTION  4
    RHS       a*b       2
    RHS       _$r       1
    RHS       disc      25
    RHS       RHS       -3
RANGES
    RANGE     a*b       1
BOUNDS
 MI BOUND     y_z
 UP BOUND     y_z       -1
QUADOBJ
    CSECTION  CSECTION  -1
QCMATRIX      disc
    _*x       _*x       1
ENDATA
