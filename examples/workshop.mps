* A linear program: a workshop makes tables and chairs from 400 boards in 450 hours.
*
*   maximize    80 tables + 45 chairs
*   subject to  20 tables +  5 chairs <= 400   (boards)
*               15 tables + 10 chairs <= 450   (hours)
*               tables, chairs >= 0
*
* The best plan is 14 tables and 24 chairs, for 2200. The duals, which --output writes,
* say that one more board is worth 1 and one more hour 4.
NAME          workshop
OBJSENSE
    MAX
ROWS
 N  profit
 L  boards
 L  hours
COLUMNS
    tables    profit    80
    tables    boards    20
    tables    hours     15
    chairs    profit    45
    chairs    boards    5
    chairs    hours     10
RHS
    stock     boards    400
    stock     hours     450
ENDATA
