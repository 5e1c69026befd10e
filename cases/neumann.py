"""Two-phase Neumann melting with the density jump: a wall at 10 °C on ice at −5 °C.

`femthaw converge` compares with the exact solution, because the script defines `exact`.
"""

import femthaw as ft

exact = ft.reference.neumann(10.0, -5.0, water=ft.Water(), ice=ft.Ice(), length=0.2, t_end=3600.0)
case = exact.case

if __name__ == "__main__":
    solution = ft.solve(case)
    print(solution)
    print(f"exact front {exact.s_wi(solution.t[-1]):.6g} m")
