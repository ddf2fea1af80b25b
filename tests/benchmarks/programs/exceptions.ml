exception Attacked

let rec check row distance = function
  | [] -> ()
  | other :: rest -> if other = row || abs (other - row) = distance then raise Attacked else check row (distance + 1) rest

let rec solutions n placed column =
  if column = n then 1
  else begin
    let count = ref 0 in
    for row = 1 to n do
      try check row 1 placed; count := !count + solutions n (row :: placed) (column + 1) with Attacked -> ()
    done;
    !count
  end

let () = Printf.printf "%d\n" (solutions 12 [] 0)
