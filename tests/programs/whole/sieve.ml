let rec interval min max = if min > max then [] else min :: interval (min + 1) max
let rec filter p = function [] -> [] | a::r -> if p a then a :: filter p r else filter p r
let remove_multiples_of n = filter (fun m -> m mod n <> 0)
let sieve max =
  let rec again = function
     [] -> []
   | n::r as l -> if n*n > max then l else n :: again (remove_multiples_of n r)
  in again (interval 2 max)
let rec do_list f = function [] -> () | a::l -> f a; do_list f l
let by_bytes n =
  let s = Bytes.make (n+1) '1' in
  let i = ref 2 in
  while !i * !i <= n do
    if Bytes.get s !i == '1' then begin
      let j = ref (!i * !i) in
      while !j <= n do s.[!j] <- '0'; j := !j + !i done
    end;
    incr i
  done;
  Bytes.sub_string s 2 (n-1)
let factors n =
  let rec aux d n = if n = 1 then [] else
    if n mod d = 0 then match aux d (n / d) with
      | (h, k) :: t when h = d -> (h, k + 1) :: t
      | l -> (d, 1) :: l
    else aux (d + 1) n in aux 2 n
let _ =
  do_list (fun n -> print_string " "; print_int n) (sieve 600);
  print_newline(); print_endline @@ by_bytes 60;
  factors 360360 |> List.iter (fun (p, k) -> Printf.printf "%d^%d " p k);
  flush stdout
