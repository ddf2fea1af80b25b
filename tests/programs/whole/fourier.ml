let pi = 4.0 *. atan 1.0
type complex = { re : float; im : float }
let ( +: ) a b = { re = a.re +. b.re; im = a.im +. b.im }
let ( -: ) a b = { re = a.re -. b.re; im = a.im -. b.im }
let ( *: ) { re = a; im = b } { re = c; im = d } = { re = a*.c-.b*.d; im = a*.d+.b*.c }
let fft sign a =
  let n = Array.length a in
  let j = ref 0 in
  for i = 0 to n - 2 do
    if i < !j then (let t = a.(i) in a.(i) <- a.(!j); a.(!j) <- t);
    let k = ref (n asr 1) in
    while !k <= !j do j := !j - !k; k := !k / 2 done;
    j := !j + !k
  done;
  let len = ref 2 in
  while !len <= n do
    for s = 0 to n / !len - 1 do for k = 0 to !len/2 - 1 do
      let t = sign *. 2. *. pi *. float k /. float !len and i = s * !len + k in
      let u = a.(i) and v = a.(i + !len/2) *: { im = sin t; re = cos t } in
      a.(i) <- u +: v; a.(i + !len/2) <- u -: v
    done done;
    len := !len lsl 1
  done
let () = [8; 64] |> List.iter begin fun n ->
  let a = Array.init n (fun i -> { re = float (i mod 5) ** 1.5; im = 0. }) in
  let b = Array.copy a in
  fft (-1.) b;
  Array.iteri (fun i {re; im} -> if i < 4 then Printf.printf "%2d % 10.5f%+.3ei %g\n" i re im (hypot re im)) b;
  fft 1. b;
  let worst = Array.fold_left max 0. (Array.map2 (fun x y -> abs_float (x.re -. y.re /. float n)) a b) in
  print_string "error "; print_float worst; print_newline ()
end
