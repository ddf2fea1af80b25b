let primes_below n =
  let is_prime = Array.make n true and count = ref 0 in
  for i = 2 to n - 1 do
    if is_prime.(i) then begin
      incr count;
      let j = ref (i * i) in
      while !j < n do is_prime.(!j) <- false; j := !j + i done
    end
  done;
  !count

let product n =
  let a = Array.init n (fun i -> Array.init n (fun j -> i + j)) and c = Array.make_matrix n n 0 in
  for i = 0 to n - 1 do
    for j = 0 to n - 1 do
      for k = 0 to n - 1 do c.(i).(j) <- c.(i).(j) + a.(i).(k) * a.(k).(j) done
    done
  done;
  c.(n - 1).(n - 1)

let () = Printf.printf "%d %d\n" (primes_below 10_000_000) (product 350)
