% Lets `qref audit MODEL --exec 'octave-cli -q octave_adapter.m MODEL'` ask Octave's queueing package.
% For closed-network, which has one class here, a further word `convolution` chooses that method.
pkg load queueing
model = argv(){1};

function say(name, values)
  printf('{"%s": [%s]}\n', name, sprintf("%.17g, ", values)(1:end - 2));
end

while true
  % fgetl would wait for the line after this one.
  line = fscanf(stdin, "%s", 1);
  if isempty(line)
    break
  end
  % jsondecode may miss the nearest double, and str2double does not. A list or a matrix becomes one row.
  x = struct("servers", 1);
  for field = regexp(line, '"(\w+)":([^"}]+)', "tokens")
    x.(field{1}{1}) = str2double(regexp(field{1}{2}, '[^\[\],]+', "match"));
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
      case "closed-network"
        solver = merge(any(strcmp(argv(), "convolution")), "qncsconv", "qncsmva");
        visits = ones(size(x.demand));
        [~, ~, ~, throughputs] = feval(solver, x.population, x.demand, visits, x.servers .* visits);
        say("throughput", throughputs(1));
      case "markov-chain"
        generator = ctmcbd(x.births .* ones(size(x.deaths)), x.deaths .* ones(size(x.births)));
        if isfield(x, "time")
          say("transient", ctmc(generator, x.time, double((0:rows(generator) - 1) == x.start)));
        else
          say("stationary", ctmc(generator));
        end
    end
  catch failure
    printf('{"error": %s}\n', jsonencode(failure.message));
  end
  fflush(stdout);
end
