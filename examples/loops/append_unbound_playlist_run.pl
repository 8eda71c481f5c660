% Check that some tracks are played back to back in a playlist.
run_in(Run, Playlist) :-
    append(_Intro, Run, UpToRun),
    append(UpToRun, _Outro, Playlist),
    Run \== [].

%% ?- run_in([jazz, folk], [rock, jazz, folk, soul]).
%% expect timeout or memory | count 1 | append/3
%% expect Rejected in line 4 | hint BoundGenerator
%% proved Rejected | count 1 | append/3
