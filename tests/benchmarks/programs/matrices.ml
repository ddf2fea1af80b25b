let multiply a b n =
  let c = Array.make_matrix n n 0. in
  for i = 0 to n - 1 do
    for j = 0 to n - 1 do
      let sum = ref 0. in
      for k = 0 to n - 1 do sum := !sum +. a.(i).(k) *. b.(k).(j) done;
      c.(i).(j) <- !sum
    done
  done;
  c

let smooth cells =
  for i = 1 to Array.length cells - 2 do
    cells.(i) <- 0.25 *. cells.(i - 1) +. 0.5 *. cells.(i) +. 0.25 *. cells.(i + 1)
  done

let () =
  let n = 350 in
  let a = Array.init n (fun i -> Array.init n (fun j -> 1. /. float (i + j + 1))) in
  let cells = Array.init 100_000 (fun i -> float (i mod 17)) in
  for _ = 1 to 200 do smooth cells done;
  Printf.printf "%.6f %.6f\n" (multiply (multiply a a n) a n).(3).(5) cells.(5000)
