type 'a node = One of 'a | Many of 'a node list;;
let rec flatten = function [] -> [] | One x :: t -> x :: flatten t | Many l :: t -> flatten l @ flatten t;;
type 'a rle = One of 'a | Many of int * 'a;;
let rec compress = function a :: (b :: _ as t) -> if a = b then compress t else a :: compress t | smaller -> smaller;;
let encode l =
  let one n x = if n = 1 then One x else Many (n, x) in
  let rec aux n acc = function
    | [] -> [] | [x] -> one (n+1) x :: acc
    | a :: (b :: _ as t) -> if a = b then aux (n+1) acc t else aux 0 (one (n+1) a :: acc) t in
  List.rev (aux 0 [] l);;
let rec extract k l = if k <= 0 then [[]] else match l with
  | [] -> [] | h :: t -> List.map (fun l -> h :: l) (extract (k-1) t) @ extract k t;;
let rec perms = function [] -> [[]] | l -> List.concat_map (fun x -> List.map (List.cons x) (perms (List.filter ((<>) x) l))) l;;
let rec gray = function 0 -> [""] | n -> let g = gray (n-1) in List.map ((^) "0") g @ List.rev_map ((^) "1") g;;
let rotate l n = let len = List.length l in let n = (n mod len + len) mod len in
  List.filteri (fun i _ -> i >= n) l @ List.filteri (fun i _ -> i < n) l;;
let (--) a b = List.init (b - a + 1) ((+) a);;
let str f l = "[" ^ String.concat ";" (List.map f l) ^ "]";;
let ints = str string_of_int;;
let explode s = List.init (String.length s) (String.get s);;
flatten [One 1; Many [One 2; Many [One 3]]] |> ints |> print_endline;;
compress [1;1;2;2;2;1] |> ints |> print_endline;;
print_endline (str (function One c -> Char.escaped c | Many (n, c) -> Printf.sprintf "%d%C" n c) (encode (explode "aaa\tb''")));;
print_endline (str ints (extract 2 (1--4)));;
print_endline (str ints (perms (1--3)));;
print_endline (str Fun.id (gray 3));;
print_endline (ints (rotate (1--8) (-2)));;
let lotto = Random.init 5; List.map (fun _ -> 1 + Random.int 49) (1--6);;
print_endline (ints lotto);;
print_endline (str ints (List.stable_sort List.compare_lengths [[1;2];[3];[];[4;5];[6]]));;
