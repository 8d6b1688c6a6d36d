% Lets `qref audit MODEL --exec 'octave-cli -q octave_adapter.m MODEL'` ask Octave's queueing package.
pkg load queueing
model = argv(){1};
while true
  % fgetl would wait for the line after this one.
  line = fscanf(stdin, "%s", 1);
  if isempty(line)
    break
  end
  % jsondecode may miss the nearest double, and str2double does not.
  for field = regexp(line, '"(\w+)":([^,}]+)', "tokens")
    x.(field{1}{1}) = str2double(field{1}{2});
  end
  try
    switch model
      case "erlang-b"
        printf('{"blocking": %.17g}\n', erlangb(x.load, x.servers));
      case "erlang-c"
        printf('{"wait_probability": %.17g}\n', erlangc(x.load, x.servers));
      case "engset"
        printf('{"blocking": %.17g}\n', engset(x.alpha, x.servers, x.sources));
      case "mmck"
        [~, ~, number, ~, ~, full] = qsmmmk(x.load, 1, x.servers, x.capacity);
        printf('{"blocking": %.17g, "mean_number": %.17g}\n', full, number);
    end
  catch failure
    printf('{"error": %s}\n', jsonencode(failure.message));
  end
  fflush(stdout);
end
