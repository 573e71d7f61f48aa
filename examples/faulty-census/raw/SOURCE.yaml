- title: Two constructed censuses with known faults
  publisher: Constructed from United Nations figures
  constructed: true
  citation: Derived from United Nations, Population Division, World Population Prospects 2024 and 2022.
  licence: CC BY 3.0 IGO
  notes: No such censuses were taken. scripts/construct_faulty_census.py spoils the UN's Tanzania.
  files:
    census.csv: 3d46fd8ca47090f2222871f67ae640f898a203399a89d886bdf7a4d1fca113ac
    deaths.csv: 33816bf6f15c244769e4339513dce5320da92f705dc72fd29169b300ef224dbb
    births.csv: f1ab2659c590962333444cb21739eb0f40f5c568087a75c51caf4b428c704137
