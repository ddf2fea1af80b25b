(* Printf: every conversion and flag, printers, and the moment at which the output is written. *)

open Printf

let integers n =
  printf "%d|%i|%u|%x|%X|%o|%5d|%-5d|%05d|%+d|% d|%+06d|%-+6d|\n" n n n n n n n n n n n n n;
  printf "%#x|%#X|%#o|%#d|%#u|%#08x|%#06o|%#09d|%.3d|%6.3d|%-6.3x|%+.3d|%#.4x|%.0d|\n" n n n n n n n n n n n n n n;
  printf "%*d|%*d|%0*d|%.*d|%*.*d|%06.3d|%-06d|\n" 4 n (-4) n 4 n 3 n 6 3 n n n

let floats x =
  printf "%f|%e|%E|%g|%G|%F|%.0f|%.2f|%.f|%8.2f|%-8.2f|%08.2f|%+f|% f|%+09.1e|\n" x x x x x x x x x x x x x x x;
  printf "%.3g|%.0g|%.10g|%.3F|%8F|%-8F|%08F|%+F|%*.*f|%.20f|\n" x x x x x x x x 9 1 x x

let () =
  List.iter integers [0; 7; -42; 255; 1234567; max_int; min_int];
  List.iter floats [0.; -0.; 1.; -2.5; 0.125; 1234.5678; 1e-7; 1e21; infinity; neg_infinity; nan];
  List.iter (fun s -> printf "%s|%S|%6s|%-6s|%8S|%*s|%.4s|\n" s s s s s 3 s s) [""; "ab"; "a\"b\n"; "longer text"];
  List.iter (fun c -> printf "%c|%C|\n" c c) ['a'; '\''; '"'; '\t'];
  printf "%b|%B|%6b|%-6B|\n" true false true false;
  printf "100%%|%@|a@b|@[@]|@@|@.|%,|%!|\n";
  printf ""

let point channel (x, y) = fprintf channel "(%d, %d)" x y

let () =
  printf "a %a b %t c\n" point (1, 2) (fun channel -> output_string channel "middle");
  print_endline (sprintf "%a and %t" (fun () n -> sprintf "<%d>" n) 1 (fun () -> "two"));
  let buffer = Buffer.create 1 in
  bprintf buffer "%d %a %t%!" 1 Buffer.add_string "two" (fun b -> Buffer.add_char b '3');
  kbprintf (fun b -> print_endline (Buffer.contents b)) buffer " %s" "four";
  kfprintf (fun channel -> output_string channel " after\n") stdout "%s" "before";
  (try ksprintf failwith "no %s at %d" "name" 3 with Failure message -> print_endline message);
  print_int (kprintf String.length "%5d" 1);
  eprintf "%s\n" "to standard error";
  ifprintf stdout "%d %a %*d" 1 (fun _ _ -> print_string "never") 2 3 4;
  ibprintf buffer "%s" "never";
  ikfprintf (fun n -> print_int n) 6 "%s" "never";
  ikbprintf (fun b -> print_int (Buffer.length b)) buffer "%c" 'x';
  print_newline ()

(* A partial application prints nothing, and can be used again. *)
let () =
  let labelled = printf "[%s=%d]" "x" in
  print_string "first ";
  labelled 1;
  labelled 2;
  let format = format_of_string "%d and " ^^ "%s\n" in
  printf format 1 "two";
  print_string (string_of_format format)
