\ A workshop that has promised more tables and chairs than it has hours for.
Maximize
 profit: 70 tables + 25 chairs + 15 shelves
Subject To
 hours: 4 tables + 2 chairs + shelves <= 240
 wood: 30 tables + 8 chairs + 12 shelves <= 4000
 sets: chairs - 4 tables >= 0
Bounds
 tables >= 25
 shelves <= 60
End
